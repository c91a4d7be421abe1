import { Array, Object, Set } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { isObject } from '../platform/realm';
import type { Trace } from '../platform/trace';
import type { Failure } from './failure';
import type { Method } from './method';
import { Tracked } from './objects';

/** What a `Call` and a logged command have in common: enough to name a call and to show its line. */
export type CallSite = Pick<Call, 'method' | 'trace'>;

/** One call by the page. It refers to no real GPU object, so keeping it keeps none alive. */
export class Call {
  /** The object that it made. */
  result: Tracked | null = null;
  /** The browser has raised an error for it, which `failure` describes. */
  refused = false;
  failure: Failure | null = null;
  /** An earlier call that this one depends on without naming it: the configure() behind a canvas texture. */
  after: Call | null = null;
  frame: number;
  /** Which call of its method it is in its step of the frame, from 1; see `Frames`. */
  ordinal: number;
  private found: Tracked[] | null = null;

  constructor(
    readonly method: Method,
    /** Null when the budget had no stack for it. */
    public trace: Trace | null,
    /** The object that it was made on. */
    readonly target: Tracked | null,
    /** Copies, with a Tracked in place of each GPU object. */
    public args: unknown[],
    public time = stamp(),
  ) {
    this.frame = method.frames.current;
    this.ordinal = method.calls - method.callsBeforeStep;
  }

  /** The GPU objects among the arguments, at any depth, in their order. */
  get operands(): Tracked[] {
    return (this.found ??= soleObject(this.args) ?? [...collect(this.args, new Set())]);
  }

  /** The object that it was made on, and the operands. */
  get inputs(): Tracked[] {
    return this.target ? [this.target, ...this.operands] : this.operands;
  }
}

/** A shortcut for `submit([commandBuffer])`, whose operands are needed on every call. */
function soleObject(args: unknown[]): Tracked[] | undefined {
  const list = args.length === 1 ? args[0] : undefined;
  return Array.isArray(list) && list.length === 1 && list[0] instanceof Tracked ? [list[0]] : undefined;
}

function collect(value: unknown, found: Set<Tracked>): Set<Tracked> {
  if (value instanceof Tracked) return found.add(value);
  if (isObject(value)) for (const item of Object.values(value)) collect(item, found);
  return found;
}
