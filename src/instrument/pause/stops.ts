import type { Pause, Problem } from '../../report/types';
import type { Call, CallSite } from '../model/call';
import { commandAt, type CommandPlace } from '../model/command';
import type { Failure } from '../model/failure';
import type { Method } from '../model/method';
import { Map, Object, WeakMap, WeakSet } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { stackFramesOf } from '../platform/trace';
import type { Store } from '../problems/record/store';
import type { Row } from '../problems/rows';
import type { Round } from './round';

/** A decision to stop the debugger, which `Debugger` carries out. */
export interface Stop {
  /** What the panel is told. */
  pause: Pause;
  /** For a stop within a call. It is dropped after the pause, since a stop is kept and must keep no object alive. */
  within: { call: Call; place: CommandPlace | null; args: unknown[] } | null;
  /** It is for advice, so the call has no error that the panel could work out. */
  isAccepted?: true;
}

/** Makes stops, and remembers which call each stands for, so that the call's error does not stop a second time. */
export class Stops {
  private readonly byCall = new WeakMap<CallSite, Stop>();
  private readonly connected = new WeakSet<Stop>();
  private readonly latestInCall = new Map<Method, number>();

  constructor(
    private readonly store: Store,
    private readonly round: Round,
  ) {}

  /** `breakpoint` is the id of the one that it uses up. Without one, it is the stop that `pause: 'first'` allows. */
  inCall(within: NonNullable<Stop['within']>, why: string, breakpoint: string | null = null): Stop {
    const { call, place } = within;
    const stop = { pause: this.createPause(call, 'in-call', why, breakpoint), within };
    this.latestInCall.set(call.method, stamp());
    this.byCall.set(place ? commandAt(place)! : call, stop);
    return stop;
  }

  afterCall(call: Call | null, why: string, breakpoint: string | null): Stop {
    return { pause: this.createPause(call, 'after-call', why, breakpoint), within: null };
  }

  /** For a stop in the repeat of a problem, whose message is known before the browser has answered. */
  expect({ pause }: Stop, { id, message }: Problem): void {
    Object.assign(pause, { problem: id, message });
  }

  /** Ties a stop to the problem of the first failure that it has stood for. */
  connect(stop: Stop, row: Row): void {
    this.round.noteStopFor(row);
    if (this.connected.has(stop)) return;
    this.connected.add(stop);
    this.expect(stop, row.problem);
    this.store.touch();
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

  private createPause(call: Call | null, timing: Pause['timing'], why: string, breakpoint: string | null): Pause {
    if (!breakpoint) this.round.hasStopped = true;
    const stack = stackFramesOf(call?.trace);
    return {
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
  }
}
