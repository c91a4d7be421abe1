import { Math, Set } from '../platform/builtins';
import { MOST_SLOTS, type CommandLog } from './command-log';
import type { Method } from './method';

/** For each way of picking calls. At 10 µs a stack, that is 1% of a core. */
export const STACKS_PER_SECOND = 1_000;
/** How far a command may stand from where the failing one stood, in slots of the log. A command takes about three. */
const NEARBY = { before: 8, after: 16 };
const STACKS_FOR_FOLLOWING = 400;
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
  /** Its stacks are not refilled. */
  isBrief: boolean;
}

/**
 * Picks the calls that get a stack for the sake of rows that have no line yet. Such a row may wait for ever, so each gets
 * only so many stacks a second, and on a busy method these go to the calls that look like the failing one.
 */
export class LineWatch {
  private readonly waiting = new Set<Waiting>();

  /** Watches until the function that this gives is called. Of too many rows, the latest are watched. */
  add(wanted: Wanted, callsPerSecond: number): () => void {
    const waiting: Waiting = { ...wanted, forAny: 0, forNearby: 0, isBrief: false };
    allot(waiting, callsPerSecond);
    this.keep(waiting);
    return () => void this.waiting.delete(waiting);
  }

  /** For a failing command that keeps its place: gives the commands there a stack for a few frames. */
  follow(method: Method, slot: number): void {
    for (const each of this.waiting)
      if (each.isBrief && each.method === method && Math.abs(each.slot! - slot) <= NEARBY.before)
        this.waiting.delete(each);
    this.keep({ method, slot, forAny: 0, forNearby: STACKS_FOR_FOLLOWING, isBrief: true });
  }

  /** Starts a new second. Gives the rows' failing calls. */
  refill(callsPerSecond: (method: Method) => number): Wanted[] {
    for (const waiting of this.waiting) {
      if (!waiting.isBrief) allot(waiting, callsPerSecond(waiting.method));
      else if (waiting.forNearby === 0) this.waiting.delete(waiting);
    }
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
  takeNearby(method: Method, log: CommandLog): boolean {
    if (this.waiting.size === 0) return false;
    const length = log.length - log.stackSlots;
    for (const waiting of this.waiting) {
      if (waiting.method === method && startOfWatch(waiting, length) <= length) return waiting.forNearby-- > 0;
    }
    return false;
  }

  /** The value for `CommandLog.limit`. */
  limitFor({ length, stackSlots }: CommandLog): number {
    if (this.waiting.size === 0) return MOST_SLOTS;
    let limit = MOST_SLOTS;
    for (const each of this.waiting) limit = Math.min(limit, startOfWatch(each, length - stackSlots) + stackSlots);
    return limit;
  }

  private keep(waiting: Waiting): void {
    this.waiting.add(waiting);
    if (this.waiting.size > MOST_WAITING) this.waiting.delete(this.waiting.values().next().value!);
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
