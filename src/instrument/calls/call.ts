import type { Failure } from '../explain/failure';
import { Tracked } from '../objects';
import type { Stop } from '../pause/stops';
import { Array, Object, Set } from '../platform/builtins';
import { frames, stamp } from '../platform/clock';
import { isObject } from '../platform/realm';
import type { Method } from './method';
import type { Trace } from './trace';

/** One call by the page. It refers to no GPU object, so keeping it keeps none alive. */
export class Call {
  result: Tracked | null = null;
  /** The browser has refused it. This is known as soon as the verdict is; `failure` once it is explained. */
  refused = false;
  failure: Failure | null = null;
  /** An earlier call that this one depends on without naming it: the configure() behind a canvas texture. */
  after: Call | null = null;
  /** The pause that stands for this call's error, should it have one. */
  stop: Stop | null = null;
  /** A probe, or an invalid input, has shown that it will be refused. */
  doomed = false;
  readonly frame = frames.current;
  /** Which call of its method it is in its frame. */
  ordinal: number;
  private found: Tracked[] | null = null;

  constructor(
    readonly method: Method,
    public trace: Trace | null,
    readonly target: Tracked | null,
    /** Copies, with a Tracked in place of each GPU object. */
    public args: unknown[],
    readonly time = stamp(),
  ) {
    this.ordinal = method.calls - method.callsBeforeFrame;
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

/** The operands of the usual submit, which is asked for them every time. */
function soleObject(args: unknown[]): Tracked[] | undefined {
  const list = args.length === 1 ? args[0] : undefined;
  return Array.isArray(list) && list.length === 1 && list[0] instanceof Tracked ? [list[0]] : undefined;
}

function collect(value: unknown, found: Set<Tracked>): Set<Tracked> {
  if (value instanceof Tracked) return found.add(value);
  if (isObject(value)) for (const item of Object.values(value)) collect(item, found);
  return found;
}
