import type { ErrorFilter } from '../../report/types';
import type { SubmitProbe } from '../diagnose/probes/probe';
import type { Probes } from '../diagnose/probes/probes';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Model } from '../model/model';
import { invalidatedBy, type Tracked } from '../model/objects';
import { Set, WeakSet } from '../platform/builtins';
import { hash } from '../platform/hash';
import { isPromise } from '../platform/realm';
import type { EncoderFailures } from '../problems/encoder-failures';
import type { Rows } from '../problems/rows';
import { isSameOccurrence, stackMatch, type BreakpointState } from './breakpoint';
import { SubmitPauses } from './in-submit';
import { kindOfCall, kindOfObjects } from './kinds';
import type { Round } from './round';
import type { Stop, Stops } from './stops';

/** So many calls of one kind stop for the sake of their different objects, beyond those that prove to be new problems. */
const MOST_IN_DOUBT = 3;

/** A call that the browser has just returned from. */
export interface Returned {
  call: Call;
  device: TrackedDevice | null;
  /** For a submit: the probe that went with it. */
  probe?: SubmitProbe;
  /** The call has been made to fail with an error of this type. */
  simulated?: ErrorFilter;
}

/** Decides whether the debugger stops within a call, before the browser's verdict on it has arrived. */
export class InCallPauses {
  /** Calls that a probe, or an invalid input, has shown will be refused. */
  private readonly knownRefused = new WeakSet<Call>();
  private readonly submits: SubmitPauses;

  constructor(
    private readonly model: Model,
    private readonly round: Round,
    private readonly stops: Stops,
    private readonly breakpoint: BreakpointState,
    private readonly probes: Probes,
    private readonly rows: Rows,
    encoderFailures: EncoderFailures,
  ) {
    this.submits = new SubmitPauses(model, round, stops, encoderFailures, {
      add: (call) => this.knownRefused.add(call),
      isKnownInvalid: (object) => this.isKnownInvalid(object),
    });
  }

  /** For a call that has thrown. It has a stack. */
  atException(call: Call, message: string, args: unknown[]): Stop | null {
    const within = { call, place: null, args };
    const breakpoint = this.breakpoint.on(call.method);
    const match = stackMatch(breakpoint?.occurrence, call.trace);
    if (match === 'stack' || (match === 'line' && isSameOccurrence(breakpoint!.occurrence, call, true))) {
      return this.breakpoint.stopIn(breakpoint!, within, false);
    }
    if (!this.round.isArmed()) return null;
    const isRepeat = this.round.noteSeen(call.trace!.format(), call.method.name + hash(message.replace(/\d+/g, '0')));
    return isRepeat || this.round.isMuted(call)
      ? null
      : this.stops.inCall(within, `${call.method.key} threw an exception.`);
  }

  /** A probe to add to a submit that is about to be made, if its refusal could stop the debugger. */
  probeFor(submit: Call, device: TrackedDevice): SubmitProbe | undefined {
    return this.wouldStop(device) || this.breakpoint.on(submit.method) ? this.probes.forSubmit(device) : undefined;
  }

  /** For a call that has just returned `value`. */
  atReturn({ call, device, probe, simulated }: Returned, value: unknown, args: unknown[]): Stop | null {
    const settings = this.model.settings();
    if (settings.pause === 'off' && !settings.breakpoint) return null;
    const breakpoint = this.breakpoint.on(call.method);
    const match = breakpoint?.occurrence.accepted ? 'none' : stackMatch(breakpoint?.occurrence, call.trace);
    const isSubmit = call.method.spec.role === 'submit';
    const isSame = match !== 'none' && isSameOccurrence(breakpoint!.occurrence, call, false);
    const onlyFollows = this.round.isArmed() && !isSubmit && call.inputs.some((input) => this.isKnownInvalid(input));
    const isWorthAsking = isSame || match === 'stack' || (this.wouldStop(device) && !onlyFollows);
    const ask = (): boolean | undefined =>
      isSubmit || !isWorthAsking || !device ? probe?.verdict() : this.probes.isValid(device, call, value, isSame);
    // Undefined when it is not known.
    const accepted = simulated ? false : ask();
    if (onlyFollows || accepted === false) this.knownRefused.add(call);

    if (match !== 'none') {
      // Without a probe, equal arguments must do. They do not for a submit or a promise, whose fate they do not decide.
      const isSureAnyway = isSame && accepted === undefined && !isSubmit && (match === 'stack' || !isPromise(value));
      const isRefused = accepted === false && (isSame || match === 'stack');
      if (isSureAnyway || isRefused)
        return this.breakpoint.stopIn(breakpoint!, { call, place: null, args }, isSame && !isSubmit);
    }
    if (accepted !== false || onlyFollows || !this.wouldStop(device, simulated)) return null;
    (call.trace ??= this.model.budget.traceAnyway(call.method)).format();
    if (isSubmit) return this.submits.atRefusal(call, device!, args);
    return this.round.isMuted(call) ? null : this.atRefusedCreation(call, args);
  }

  /** Whether a new error on this device would stop the debugger. */
  private wouldStop(device: TrackedDevice | null, filter: ErrorFilter = 'validation'): boolean {
    return this.round.isArmed() && (this.model.settings().pauseOnCaught || !device?.innermostScope?.catchers[filter]);
  }

  private atRefusedCreation(call: Call, args: unknown[]): Stop | null {
    const stack = call.trace!.format();
    const kind = kindOfCall(call);
    if (this.round.noteSeen(stack, kind + kindOfObjects(call.inputs))) return null;
    const earlier = this.round.stopsFor(stack, kind);
    const problems = new Set(earlier.flatMap(({ pause }) => pause.problem ?? []));
    if (earlier.length - problems.size >= MOST_IN_DOUBT) return null;
    const stop = this.stops.inCall({ call, place: null, args }, `${call.method.key} made an invalid object.`);
    earlier.push({ pause: stop.pause, frame: call.frame });
    return stop;
  }

  /** Whether an object is invalid for a reason that needs no further stop. */
  private isKnownInvalid(object: Tracked): boolean {
    const row = this.rows.rowOf(invalidatedBy(object)?.failure);
    return row ? this.round.needsNoStop(row) : object.created !== null && this.knownRefused.has(object.created);
  }
}
