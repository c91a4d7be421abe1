import { LIMITS } from '../../report/limits';
import { Call } from './call';
import type { Method } from './method';
import { keepTracked, mapObjects } from './snapshot';
import type { Trace } from '../platform/trace';
import { identify, toTracked, Tracked } from './objects';
import { Array, Math, Object } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { LazyTracked } from './lazy-tracked';

/** The encoder or pass that a command is called on. */
type Receiver = Tracked | LazyTracked;

export interface Command {
  method: Method;
  /** The encoder or pass that it was called on. */
  target: Tracked;
  /** Copies that hold the real GPU objects, until the log is sealed. */
  args: unknown[];
  trace: Trace | null;
  /** The pass that it began. */
  result: Tracked | null;
}

/** A position in an encoder's log: a command, or one past the last command for the encoder's finish(). */
export interface CommandPlace {
  encoder: Tracked;
  commands: Command[];
  index: number;
}

/** A command starts with `method.id * ARITY + argument count`. The markers are each followed by one value. */
export const ARITY = 16;
const TARGET = -1;
const TRACE = -2;
const RESULT = -3;
/** The limit is checked on slots, which costs the hot path nothing more than its bounds check. */
export const MOST_SLOTS = LIMITS.commands * 8;

const MOST_POOLED = 512;
const MOST_POOLED_SLOTS = 1 << 20;
/** Arrays of released logs. Reusing them spares the hot path from growing a new one in each frame. */
const pool: unknown[][] = [];
let pooledSlots = 0;

function takeArray(): unknown[] {
  const data = pool.pop();
  pooledSlots -= data?.length ?? 0;
  return data ?? [null];
}

/**
 * An encoder's commands and those of its passes. Most are never looked at, so they are kept flat in one array and
 * decoded on demand.
 */
export class CommandLog {
  data = takeArray();
  length = 0;
  /** Why the log cannot be replayed. */
  gap: 'full' | 'interrupted' | null = null;
  /** Its finish() has been called. */
  closed = false;
  openPasses = 0;
  /** A pass was begun while another was open. */
  overlapped = false;
  /** The receiver of the latest command. */
  target: Receiver | null = null;

  private decoded: Command[] = [];
  private cursor = 0;
  private cursorTarget: Tracked | null = null;

  constructor(
    readonly encoder: Tracked,
    /** All wrapped methods, by id. */
    private readonly methods: readonly Method[],
    /**
     * `Model.run` when the encoder was made. If that differs at finish(), recording was off in between and commands are
     * missing.
     */
    readonly run: number,
  ) {}

  /** Makes `target` the receiver of the commands that follow. */
  select(target: Receiver): void {
    if (target !== this.target) this.mark(TARGET, (this.target = target));
  }

  append(method: Method, target: Receiver, args: unknown[], trace: Trace | null, result: Receiver | null): void {
    if (result && this.openPasses++ > 0) this.overlapped = true;
    if (method.spec.effect === 'end' && this.openPasses > 0) this.openPasses--;
    if (this.length >= MOST_SLOTS) {
      this.gap = 'full';
      return;
    }
    this.select(target);
    if (trace) this.mark(TRACE, trace);
    if (result) this.mark(RESULT, result);
    const count = Math.min(args.length, ARITY - 1);
    this.data[this.length++] = method.id * ARITY + count;
    for (let index = 0; index < count; index++) this.data[this.length++] = args[index];
  }

  /** The commands so far. Later calls add to the same array. */
  commands(): Command[] {
    const { data } = this;
    let trace: Trace | null = null;
    let result: Tracked | null = null;
    while (this.cursor < this.length) {
      const code = data[this.cursor++] as number;
      if (code === TARGET) this.cursorTarget = toTracked(data[this.cursor++] as Receiver);
      else if (code === TRACE) trace = data[this.cursor++] as Trace;
      else if (code === RESULT) result = toTracked(data[this.cursor++] as Receiver);
      else {
        const args = data.slice(this.cursor, (this.cursor += code % ARITY));
        this.decoded.push({
          method: this.methods[Math.floor(code / ARITY)]!,
          target: this.cursorTarget!,
          args,
          trace,
          result,
        });
        trace = result = null;
      }
    }
    return this.decoded;
  }

  /** Keeps the commands for explaining later failures, but lets go of the GPU objects. No replay is possible after. */
  seal(): void {
    const commands = this.commands();
    for (const command of commands) {
      command.args = mapObjects(command.args, keepTracked) as unknown[];
      command.trace?.format();
    }
    this.release();
    this.decoded = commands;
  }

  release(): void {
    if (this.data.length > 0 && pooledSlots + this.data.length <= MOST_POOLED_SLOTS && pool.length < MOST_POOLED) {
      pooledSlots += this.data.length;
      pool.push(this.data.fill(null, 0, this.length));
    }
    this.data = [];
    this.length = this.cursor = 0;
    if (this.decoded.length > 0) this.decoded = [];
  }

  private mark(marker: number, value: unknown): void {
    this.data[this.length++] = marker;
    this.data[this.length++] = value;
  }
}

/**
 * A logged command as a `Call`. Its `time` should be that of the finish(), since that is when the browser validates it.
 */
export function callOf(command: Command, time: number): Call {
  const { method, trace, target, args, result } = command;
  const call = new Call(method, trace, target, mapObjects(args, keepTracked) as unknown[], time);
  call.result = result;
  return call;
}

function findObjects(value: unknown, found: Tracked[]): Tracked[] {
  if (!isObject(value)) return found;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
    for (const item of Array.isArray(value) ? value : Object.values(value)) findObjects(item, found);
    return found;
  }
  const object = value instanceof Tracked ? value : identify(value);
  if (object && !found.includes(object)) found.push(object);
  return found;
}

/** The GPU objects among a command's arguments, in their order. */
export function objectsOf(command: Command): Tracked[] {
  return findObjects(command.args, []);
}
