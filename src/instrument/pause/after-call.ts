import type { Failure } from '../model/failure';
import type { Model } from '../model/model';
import { fencedAsync } from '../platform/faults';
import type { Row } from '../problems/rows';
import { stackMatch, type BreakpointState } from './breakpoint';
import type { Debugger } from './debugger';
import type { Round } from './round';
import type { Stops } from './stops';

const WHY =
  'The browser has only now reported this error: the call has already returned, and the stack shown is from then.';

/** Stops the debugger when a failure is recorded, unless a stop within a call has stood for it. */
export class AfterCallPauses {
  constructor(
    private readonly model: Model,
    private readonly round: Round,
    private readonly stops: Stops,
    private readonly breakpoint: BreakpointState,
    private readonly target: Debugger,
  ) {}

  atFailure(failure: Failure, row: Row): void {
    const { call, device, kind } = failure;
    if (kind === 'advice') return;
    const earlierStop = this.stops.standingFor(failure);
    if (earlierStop) return this.stops.connect(earlierStop, row);
    const laterCallStopped = call && this.stops.stoppedSince(call.method, call.time);
    if (!laterCallStopped || !device || this.round.needsNoStop(row)) return this.stopIfDue(failure, row);

    // The later call that stopped may be a repeat of this one, which only its verdict can tell.
    const { pending } = this.model;
    const wait = async (): Promise<void> => {
      await device.verdictsSettled();
      pending.inOrder(() => this.stopIfDue(failure, row));
    };
    pending.expect(fencedAsync('pausing', wait));
  }

  private stopIfDue(failure: Failure, row: Row): void {
    const { round, breakpoint } = this;
    const { call, scope, kind } = failure;
    // A failure from the breakpoint's stack that came back in a form which it did not recognise stops now, late.
    const set = call && breakpoint.on(call.method);
    const missed =
      set && breakpoint.wasSetBefore(call) && stackMatch(set.occurrence, call.trace) === 'stack' ? set : null;
    // A call that failed before pausing was armed does not stop. It would use up the stop of its repeat, which can stop
    // in the call.
    const isFromBefore = kind !== 'rejection' && call !== null && call.time < round.since;
    const isDue =
      round.isArmed() && !isFromBefore && !round.needsNoStop(row) && (this.model.settings().pauseOnCaught || !scope);
    if (!missed && !isDue) return;

    const stop = this.stops.afterCall(call, WHY, missed && breakpoint.use(missed));
    this.stops.connect(stop, row);
    this.target.stopAfterCall(stop, row.problem.args, call?.trace?.task);
  }
}
