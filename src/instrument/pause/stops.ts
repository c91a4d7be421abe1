import type { Pause } from '../../report/types';
import type { CallSite } from '../model/call';
import { commandAt } from '../model/command';
import type { Failure } from '../model/failure';
import type { Method } from '../model/method';
import { Map, WeakMap } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { stackFramesOf } from '../platform/trace';
import type { Store } from '../problems/record/store';
import type { Round } from './round';

/**
 * One stop of the debugger. `call`, `args` and `why` are what the developer finds in scope; `pause` is what the panel
 * is told.
 */
export class Stop {
  readonly call: string | null;
  readonly why: string;

  constructor(
    readonly pause: Pause,
    public args: unknown[],
    private readonly store: Store,
  ) {
    this.call = pause.call;
    this.why = pause.why;
  }

  /** Tells the panel at once, since a paused page runs no timer that could send a batch. */
  announce(): this {
    this.store.source.pause = this.pause;
    this.store.touch();
    this.store.flush();
    return this;
  }

  resume(): void {
    this.pause.state = 'resumed';
    // A stop is remembered with its call, and must not keep the page's objects alive for that long.
    this.args = [];
    this.store.touch();
  }
}

/** Makes stops, and remembers which call each stands for, so that the call's error does not stop a second time. */
export class Stops {
  private readonly byCall = new WeakMap<CallSite, Stop>();
  private readonly latestInCall = new Map<Method, number>();

  constructor(
    private readonly store: Store,
    private readonly round: Round,
  ) {}

  /** `breakpoint` is the id of the one that it uses up. Without one, it is the stop that `pause: 'first'` allows. */
  create(
    call: CallSite | null,
    args: unknown[],
    timing: Pause['timing'],
    why: string,
    breakpoint: string | null = null,
  ): Stop {
    if (!breakpoint) this.round.hasStopped = true;
    const stack = stackFramesOf(call?.trace);
    const pause: Pause = {
      id: this.store.id('b'),
      state: 'paused',
      timing,
      why,
      call: call?.method.name ?? null,
      location: stack[0] ?? null,
      stack,
      message: null,
      problem: null,
      breakpoint,
    };
    const stop = new Stop(pause, args, this.store);
    if (call && timing === 'in-call') {
      this.latestInCall.set(call.method, stamp());
      this.byCall.set(call, stop);
    }
    return stop;
  }

  of(call: CallSite): Stop | undefined {
    return this.byCall.get(call);
  }

  /** Lets a stop in a later call, such as a submit, also stand for the error of `call`. */
  share(stop: Stop, call: CallSite): void {
    if (!this.byCall.has(call)) this.byCall.set(call, stop);
  }

  /** The stop within a call that has stood for this failure, if there was one. */
  standingFor({ place, raisedBy }: Failure): Stop | undefined {
    const command = place && commandAt(place);
    return (command && this.of(command)) ?? (raisedBy ? this.of(raisedBy) : undefined);
  }

  /** Whether the debugger has stopped within a call of this method since `time`. */
  stoppedSince(method: Method, time: number): boolean {
    return (this.latestInCall.get(method) ?? -Infinity) > time;
  }
}
