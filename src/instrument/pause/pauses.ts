import type { Probes } from '../diagnose/probes/probes';
import type { Call } from '../model/call';
import type { CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import type { Model } from '../model/model';
import type { EncoderFailures } from '../problems/encoder-failures';
import type { Store } from '../problems/record/store';
import type { Rows } from '../problems/rows';
import type { Recipes } from '../recipes/recipes';
import { AfterCallPauses } from './after-call';
import { BreakpointState } from './breakpoint';
import { Debugger } from './debugger';
import { InCallPauses, type Returned } from './in-call';
import { KnownCommands } from './known-commands';
import { Round } from './round';
import { Stops, type Stop } from './stops';

/** Stops the debugger. A wrapper runs it as its last step. */
type Halt = (() => void) | null;

/** All that decides when the debugger stops. The wrappers ask it at each call. */
export class Pauses {
  readonly round: Round;
  readonly debugger: Debugger;
  readonly inCall: InCallPauses;
  readonly afterCall: AfterCallPauses;
  readonly knownCommands: KnownCommands;
  private readonly breakpoint: BreakpointState;

  constructor(
    model: Model,
    store: Store,
    rows: Rows,
    encoderFailures: EncoderFailures,
    probes: Probes,
    recipes: Recipes,
  ) {
    const round = (this.round = new Round(model));
    const stops = new Stops(store, round);
    const breakpoint = (this.breakpoint = new BreakpointState(model.settings, store, stops));
    this.debugger = new Debugger(model, store, recipes);
    this.knownCommands = new KnownCommands(model, round, stops, encoderFailures);
    this.inCall = new InCallPauses(model, round, stops, breakpoint, probes, rows, encoderFailures);
    this.afterCall = new AfterCallPauses(model, round, stops, breakpoint, this.debugger);
  }

  rearm(): void {
    this.round.restart();
    this.knownCommands.refresh();
  }

  atReturn(returned: Returned, value: unknown, args: unknown[]): Halt {
    return this.haltFor(this.breakpoint.atAccepted(returned.call, args) ?? this.inCall.atReturn(returned, value, args));
  }

  /** For a call that the browser is sure to accept. */
  atRoutine(call: Call, args: unknown[]): Halt {
    return this.haltFor(this.breakpoint.atAccepted(call, args));
  }

  atException(call: Call, message: string, args: unknown[]): Halt {
    return this.haltFor(this.inCall.atException(call, message, args));
  }

  /** For the command that has just been added to `log`. */
  atCommand(method: Method, log: CommandLog, args: unknown[]): Halt {
    return this.haltFor(
      this.breakpoint.atCommand(method, log, args) ?? this.knownCommands.atCommand(method, log, args),
    );
  }

  private haltFor(stop: Stop | null): Halt {
    return stop && (() => this.debugger.stopInCall(stop));
  }
}
