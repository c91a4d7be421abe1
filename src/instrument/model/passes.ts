/**
 * A command buffer as rules see it: its passes and copies, and each draw and dispatch with the state that it runs in.
 */
import { Map } from '../platform/builtins';
import type { Slot } from '../spec/methods';
import { Call } from './call';
import type { Command, CommandPlace } from './command';
import { EncoderState, type StateChange } from './encoder-state';
import { cleanLabel, type Tracked } from './objects';
import { keepTracked, mapObjects } from './snapshot';

/**
 * A logged command as a `Call` that knows its place, so that advice about it can show its neighbours and debug groups.
 */
export class CommandCall extends Call {
  constructor(
    readonly place: CommandPlace,
    readonly submit: Call,
  ) {
    const { method, trace, target, args, result } = place.commands[place.index]!;
    super(method, trace, target, mapObjects(args, keepTracked) as unknown[], submit.time);
    this.result = result;
    this.frame = submit.frame;
    this.ordinal = submit.ordinal;
  }

  get command(): Command {
    return this.place.commands[this.place.index]!;
  }
}

/** An object in a slot, and the call that put it there. `argumentsOf(call)` has the offsets and sizes. */
export interface Bound {
  object: Tracked;
  call: Call;
}

export interface Dispatch {
  call: Call;
  pass: Pass;
  pipeline: Bound | undefined;
  /** By index. */
  bindGroups: Map<number, Bound>;
  /** The open debug groups, outermost first. */
  debugGroups: string[];
}

export interface Draw extends Dispatch {
  /** By slot. */
  vertexBuffers: Map<number, Bound>;
  /** Only for an indexed draw. */
  indexBuffer: Bound | undefined;
  /** The calls that set these. Undefined where the pass still has its initial value. */
  viewport: Call | undefined;
  scissorRect: Call | undefined;
  blendConstant: Call | undefined;
  stencilReference: Call | undefined;
  /** For a draw in a bundle: the bundle, and the executeBundles that ran it. */
  bundle: Bound | undefined;
}

export interface Pass {
  kind: 'render' | 'compute';
  /** Its beginRenderPass or beginComputePass. */
  call: Call;
  /** In order, those of bundles included. */
  draws: Draw[];
  dispatches: Dispatch[];
  /** False when it ran a bundle whose commands are not known, such as one older than the recording, or was cut short. */
  complete: boolean;
}

/** A copy, a clearBuffer or a resolveQuerySet. */
export interface Transfer {
  kind: 'transfer';
  call: Call;
}

/** How many more commands may be walked, those of bundles included. It is below 0 once some have been left out. */
export interface Allowance {
  commands: number;
}

const TRANSFER = /^(copy|clear|resolve)/;

/** One walk over one log. A bundle gets a walk of its own each time that it is executed. */
class Walk {
  private readonly state: EncoderState;
  /** One `Call` for each command, however many draws refer to it. */
  private readonly calls = new Map<Command, Call>();

  constructor(
    private readonly encoder: Tracked,
    private readonly commands: Command[],
    private readonly submit: Call,
    private readonly allowance: Allowance,
  ) {
    this.state = new EncoderState(encoder, commands);
  }

  passesAndTransfers(): (Pass | Transfer)[] {
    const work: (Pass | Transfer)[] = [];
    let pass: Pass | undefined;
    this.visit((command) => {
      const { spec, key } = command.method;
      const call = this.callOf(command);
      if (command.result) {
        const kind = command.result.type === 'GPURenderPassEncoder' ? 'render' : 'compute';
        work.push((pass = { kind, call, draws: [], dispatches: [], complete: true }));
      } else if (command.target === this.encoder) {
        if (TRANSFER.test(key)) work.push({ kind: 'transfer', call });
      } else if (spec.effect === 'reset') {
        for (const object of call.args[0] as Tracked[]) this.addBundle(pass!, { object, call });
      } else if (spec.reads && pass!.kind === 'compute') {
        pass!.dispatches.push(this.dispatchAt(call, pass!));
      } else if (spec.reads) {
        pass!.draws.push(this.drawAt(call, pass!, this));
      }
    });
    if (pass && this.allowance.commands < 0) pass.complete = false;
    return work;
  }

  private visit(visitor: (command: Command) => void): void {
    for (const [index, command] of this.commands.entries()) {
      if (--this.allowance.commands < 0) return;
      this.state.advanceTo(index);
      this.calls.set(command, new CommandCall({ encoder: this.encoder, commands: this.commands, index }, this.submit));
      visitor(command);
    }
  }

  private callOf(command: Command): Call {
    return this.calls.get(command)!;
  }

  /** A bundle starts with nothing bound, but draws with the viewport and the like of the pass. */
  private addBundle(pass: Pass, bundle: Bound): void {
    const { log } = bundle.object;
    if (!log || log.gap) {
      pass.complete = false;
      return;
    }
    const inner = new Walk(log.encoder, log.commands(), this.submit, this.allowance);
    inner.visit((command) => {
      if (!command.method.spec.reads) return;
      const draw = inner.drawAt(inner.callOf(command), pass, this);
      pass.draws.push({ ...draw, bundle, debugGroups: [...this.debugGroups(), ...draw.debugGroups] });
    });
  }

  private debugGroups(): string[] {
    return this.state.openLevels().flatMap(({ groups }) => groups.map(({ args }) => cleanLabel(args[0])));
  }

  private boundTo(slot: Slot, inForce: StateChange[]): Map<number, Bound> {
    const bound = new Map<number, Bound>();
    for (const change of inForce
      .filter((each) => each.slot === slot && !each.cleared)
      .sort((a, b) => a.index - b.index)) {
      const call = this.callOf(change.command);
      bound.set(change.index, { object: call.operands[0]!, call });
    }
    return bound;
  }

  private dispatchAt(call: Call, pass: Pass, inForce = this.state.inForce()): Dispatch {
    const pipeline = this.boundTo('pipeline', inForce).get(0);
    return { call, pass, pipeline, bindGroups: this.boundTo('bind group', inForce), debugGroups: this.debugGroups() };
  }

  /** `outer` is the walk that the pass is in: this one, unless the draw is in a bundle. */
  private drawAt(call: Call, pass: Pass, outer: Walk): Draw {
    const latest = (key: string): Call | undefined => {
      const command = outer.state.latest(pass.call.result!, key);
      return command && outer.callOf(command);
    };
    const inForce = this.state.inForce();
    return {
      ...this.dispatchAt(call, pass, inForce),
      vertexBuffers: this.boundTo('vertex buffer', inForce),
      indexBuffer: this.boundTo('index buffer', inForce).get(0),
      viewport: latest('setViewport'),
      scissorRect: latest('setScissorRect'),
      blendConstant: latest('setBlendConstant'),
      stencilReference: latest('setStencilReference'),
      bundle: undefined,
    };
  }
}

/** The work in the commands of an encoder that the browser has accepted, and that `submit` has run. */
export function workOf(
  encoder: Tracked,
  commands: Command[],
  submit: Call,
  allowance: Allowance = { commands: Infinity },
): (Pass | Transfer)[] {
  return new Walk(encoder, commands, submit, allowance).passesAndTransfers();
}
