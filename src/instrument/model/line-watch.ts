import { Math, Set } from '../platform/builtins';
import { MOST_SLOTS, type CommandLog } from './command-log';
import type { Method } from './method';

/** For each way of picking calls. At 10 µs a stack, that is 1% of a core. */
const STACKS_PER_SECOND = 1_000;
/** How far a command may stand from where the failing one stood, in slots of the log. A command takes about three. */
const NEARBY = { before: 8, after: 24 };
const MOST_WAITING = 16;

/** What is known of a failing call that had no stack. */
export interface Wanted {
  method: Method;
  firstArgument?: unknown;
  /** For an encoder command: `Command.slot`. */
  slot?: number;
}

interface Waiting extends Wanted {
  /** The stacks that are left in this second for any call that may fail, and for commands near `slot`. */
  forAny: number;
  forNearby: number;
}

/**
 * Picks the calls that get a stack for the sake of rows that have no line yet. Such a row may wait for ever, so each gets
 * only so many stacks a second, and on a busy method these go to the calls that look like the failing one.
 */
export class LineWatch {
  private readonly waiting = new Set<Waiting>();

  /** Watches until the function that this gives is called. Of too many rows, the latest are watched. */
  add(wanted: Wanted, callsPerSecond: number): () => void {
    const waiting: Waiting = { ...wanted, forAny: 0, forNearby: 0 };
    allot(waiting, callsPerSecond);
    this.waiting.add(waiting);
    if (this.waiting.size > MOST_WAITING) this.waiting.delete(this.waiting.values().next().value!);
    return () => void this.waiting.delete(waiting);
  }

  /** Starts a new second. Gives the rows' failing calls. */
  refill(callsPerSecond: (method: Method) => number): Wanted[] {
    for (const waiting of this.waiting) allot(waiting, callsPerSecond(waiting.method));
    return [...this.waiting];
  }

  /** For a call that may fail. */
  takeAny(method: Method): boolean {
    if (this.waiting.size === 0) return false;
    for (const waiting of this.waiting)
      if (waiting.method === method && waiting.forAny > 0) return waiting.forAny-- > 0;
    return false;
  }

  /** For a command that is about to be added to `log`. */
  takeNearby(method: Method, { length }: CommandLog): boolean {
    if (this.waiting.size === 0) return false;
    for (const waiting of this.waiting) {
      if (waiting.method === method && startOfWatch(waiting, length) <= length) return waiting.forNearby-- > 0;
    }
    return false;
  }

  /** The value for `CommandLog.limit`. */
  limitFor({ length }: CommandLog): number {
    let limit = MOST_SLOTS;
    if (this.waiting.size > 0) for (const each of this.waiting) limit = Math.min(limit, startOfWatch(each, length));
    return limit;
  }
}

/** A busy command would spend its stacks on the first few calls of each second. Other busy methods are mostly routine. */
function allot(waiting: Waiting, callsPerSecond: number): void {
  waiting.forAny = callsPerSecond > STACKS_PER_SECOND && waiting.slot !== undefined ? 0 : STACKS_PER_SECOND;
  waiting.forNearby = STACKS_PER_SECOND;
}

/** The slot from which a row wants stacks, in a log that has reached `length`. */
function startOfWatch({ slot, forNearby }: Waiting, length: number): number {
  return slot === undefined || forNearby === 0 || length > slot + NEARBY.after ? MOST_SLOTS : slot - NEARBY.before;
}
