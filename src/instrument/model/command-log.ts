import { LIMITS } from '../../report/limits';
import type { Command } from './command';
import type { Method } from './method';
import { DataSlice, keepTracked, mapObjects } from './snapshot';
import { Trace } from '../platform/trace';
import { toTracked, type Tracked } from './objects';
import { Array, Math, Object, Set, Uint32Array } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { LazyTracked } from './lazy-tracked';
import { tagOf } from './tag';

/** The encoder or pass that a command is called on. */
type Receiver = Tracked | LazyTracked;

/** How far a log has been decoded. */
interface Cursor {
  at: number;
  receiver: Receiver | null;
  stackSlots: number;
}

/** What the hot path logs for dynamic offsets that are a part of a Uint32Array. It is decoded as a `DataSlice`. */
export class TypedOffsets {
  constructor(
    readonly arrayLength: number,
    readonly values: number[],
  ) {}
}

export function decodeArgument(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (value instanceof LazyTracked) return value.build();
  if (!(value instanceof TypedOffsets)) return value;
  return new DataSlice(`Uint32Array(${value.arrayLength})`, new Uint32Array(value.values));
}

/** A command starts with `method.id * ARITY + argument count`. The markers are each followed by one value. */
export const ARITY = 16;
export const TARGET = -1;
const TRACE = -2;
export const RESULT = -3;
/** The limit is checked on slots, which costs the hot path nothing more than its bounds check. */
export const MOST_SLOTS = LIMITS.commands * 8;

const SHORT_LOG_SLOTS = 1_024;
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
  /** From this length on, the hot path leaves a command to the general one: the log is full, or it may need a stack. */
  limit = MOST_SLOTS;
  /** Why the log cannot be replayed. */
  gap: 'full' | 'interrupted' | 'tangled' | null = null;
  /** Its finish() has been called. */
  closed = false;
  openPasses = 0;
  /** A pass was begun while another was open. */
  overlapped = false;
  /** How many of its slots hold stacks and their markers. */
  stackSlots = 0;
  /** The receiver of the latest command. */
  target: Receiver | null = null;
  /** The buffers, textures and query sets that it uses. Null unless they were gathered at its finish(), and none can expire. */
  resources: Tracked[] | null = null;
  /** Its finish() or its submit was refused. Its commands are never let go, since the failure may decode it at any time. */
  failed = false;

  private isShrunk = false;
  private decoded: Command[] = [];
  private cursor: Cursor | null = null;

  constructor(
    readonly encoder: Tracked,
    /** All wrapped methods, by id. */
    readonly methods: readonly Method[],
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
    if (trace) this.addTrace(trace);
    if (result) this.mark(RESULT, result);
    const count = Math.min(args.length, ARITY - 1);
    this.data[this.length++] = method.id * ARITY + count;
    for (let index = 0; index < count; index++) this.data[this.length++] = args[index];
  }

  /** Gives the next command its stack. */
  addTrace(trace: Trace): void {
    this.mark(TRACE, trace);
    this.stackSlots += 2;
    if (this.limit < MOST_SLOTS) this.limit += 2;
  }

  /** Removes the latest command, which starts with `code`, because it has thrown. */
  takeBack(code: number): void {
    let start = this.length - 1 - (code % ARITY);
    // The page's own code, such as a valueOf, can have added commands while the browser read the arguments.
    if (this.data[start] !== code || (this.cursor?.at ?? 0) > start) return void (this.gap = 'tangled');
    if (this.data[start - 2] === TRACE && this.data[start - 1] instanceof Trace) {
      start -= 2;
      this.stackSlots -= 2;
    }
    this.data.fill(null, start, this.length);
    this.length = start;
  }

  /** The commands so far. Later calls add to the same array. */
  commands(): Command[] {
    if (this.length > 0) this.decode((this.cursor ??= { at: 0, receiver: null, stackSlots: 0 }), this.decoded, null);
    return this.decoded;
  }

  /** Only the commands with these indexes, which must rise. */
  commandsAt(indexes: number[]): Command[] {
    // A pause knows its command by identity.
    if (indexes.every((index) => index < this.decoded.length)) return indexes.map((index) => this.decoded[index]!);
    const commands: Command[] = [];
    this.decode({ at: 0, receiver: null, stackSlots: 0 }, commands, indexes);
    return commands;
  }

  /** For a log that may be kept for long: gives its pooled array back. */
  shrink(): void {
    if (this.isShrunk) return;
    const data = this.data.slice(0, this.length);
    this.recycle();
    this.isShrunk = true;
    this.data = data;
  }

  /** Keeps the commands for explaining later failures, but lets go of the GPU objects, which it gives. */
  seal(): Set<object> {
    const { length, data } = this;
    const objects = new Set<object>();
    for (let at = 0; at < length; at++) {
      const value = data[at];
      if (!isObject(value)) continue;
      const known = tagOf(value);
      if (known) objects.add(value);
      if (known) data[at] = known;
      else if (value instanceof Trace) value.format();
      else if (!(value instanceof TypedOffsets)) data[at] = mapObjects(value, keepTracked);
    }
    for (const command of this.decoded) command.args = mapObjects(command.args, keepTracked) as unknown[];
    return objects;
  }

  release(): void {
    if (this.failed) return this.shrink();
    this.recycle();
    this.data = [];
    this.resources = null;
    this.length = 0;
    this.cursor = null;
    if (this.decoded.length > 0) this.decoded = [];
  }

  /** Adds the commands from the cursor on to `into`, or only the `wanted` ones, and moves the cursor. */
  private decode(cursor: Cursor, into: Command[], wanted: number[] | null): void {
    const { data, length, methods } = this;
    let { at, receiver, stackSlots } = cursor;
    let trace: Trace | null = null;
    let result: Receiver | null = null;
    for (let index = 0; at < length && into.length !== wanted?.length;) {
      const code = data[at++] as number;
      if (code === TARGET) receiver = data[at++] as Receiver;
      else if (code === RESULT) result = data[at++] as Receiver;
      else if (code === TRACE) {
        trace = data[at++] as Trace;
        stackSlots += 2;
      } else {
        const count = code % ARITY;
        if (!wanted || wanted[into.length] === index++) {
          const args = new Array<unknown>(count);
          for (let each = 0; each < count; each++) args[each] = decodeArgument(data[at + each]);
          const method = methods[(code - count) / ARITY]!;
          const slot = at - 1 - stackSlots;
          into.push({ method, target: toTracked(receiver!), args, trace, result: result && toTracked(result), slot });
        }
        at += count;
        trace = result = null;
      }
    }
    Object.assign(cursor, { at, receiver, stackSlots });
  }

  private recycle(): void {
    const { data, length } = this;
    if (data.length === 0 || pooledSlots + data.length > MOST_POOLED_SLOTS || pool.length >= MOST_POOLED) return;
    // A call of `fill` costs V8 microseconds before it has begun.
    if (length > SHORT_LOG_SLOTS) data.fill(null, 0, length);
    else for (let at = 0; at < length; at++) data[at] = null;
    pooledSlots += data.length;
    pool.push(data);
  }

  private mark(marker: number, value: unknown): void {
    this.data[this.length++] = marker;
    this.data[this.length++] = value;
  }
}
