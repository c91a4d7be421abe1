import type { Probes } from '../diagnose/probes/probes';
import type { Model } from '../model/model';
import type { EncoderFailures } from '../problems/encoder-failures';
import type { Store } from '../problems/record/store';
import type { Rows } from '../problems/rows';
import { AfterCallPauses } from './after-call';
import { BreakpointState } from './breakpoint';
import { InCallPauses } from './in-call';
import { Round } from './round';
import { Stops } from './stops';

/**
 * All that decides when the debugger stops. The wrappers ask it, and hold the `debugger` statements for stops within a
 * call.
 */
export class Pauses {
  readonly round: Round;
  readonly breakpoint: BreakpointState;
  readonly inCall: InCallPauses;
  readonly afterCall: AfterCallPauses;

  constructor(model: Model, store: Store, rows: Rows, encoderFailures: EncoderFailures, probes: Probes) {
    const round = (this.round = new Round(model));
    const stops = new Stops(store, round);
    const breakpoint = (this.breakpoint = new BreakpointState(model.settings, store.source.id, stops));
    this.inCall = new InCallPauses(model, round, stops, breakpoint, probes, rows, encoderFailures);
    this.afterCall = new AfterCallPauses(model, store, round, stops, breakpoint);
  }
}
