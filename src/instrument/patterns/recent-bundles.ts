import { TypedOffsets, type CommandLog } from '../model/command-log';
import { Pattern } from '../model/pattern';
import { Array } from '../platform/builtins';
import type { Clock } from '../platform/clock';

const MOST_KEPT = 256;
/** Their logs hold the page's objects, which we must not keep alive for long. */
const KEPT_MILLISECONDS = 1_000;
/** A log starts with its encoder, which differs. */
const FIRST_COMMAND = 2;

function areSameOffsets(then: unknown, now: unknown): boolean {
  if (then instanceof TypedOffsets) return now instanceof TypedOffsets && areSameOffsets(then.values, now.values);
  if (!Array.isArray(then) || !Array.isArray(now) || then.length !== now.length) return false;
  return then.every((offset, at) => offset === now[at]);
}

function areSame(then: CommandLog, now: CommandLog): boolean {
  const { length, data } = now;
  if (then.length !== length || then.encoder.pattern !== now.encoder.pattern) return false;
  for (let at = FIRST_COMMAND; at < length; at++)
    if (then.data[at] !== data[at] && !areSameOffsets(then.data[at], data[at])) return false;
  return true;
}

/**
 * The long bundles that the browser has accepted lately. Their commands cost the browser so little that a scope, or even
 * summing them up, would be a large part of recording one. Comparing them with the very same commands is not.
 */
export class RecentBundles {
  /** Stands for all of them. A bundle enters a digest by its commands. */
  private readonly pattern = new Pattern();
  private logs: CommandLog[] = [];
  /** Where the search starts, since pages record their bundles in the same order each time. */
  private next = 0;

  constructor(private readonly clock: Clock) {}

  patternOf(log: CommandLog): Pattern | null {
    const { logs } = this;
    for (let tried = 0; tried < logs.length; tried++) {
      this.next = (this.next + 1) % logs.length;
      if (areSame(logs[this.next]!, log)) return this.pattern;
    }
    return null;
  }

  add(log: CommandLog): void {
    if (log.stackSlots > 0 || !log.encoder.pattern || this.logs.length === MOST_KEPT) return;
    if (this.logs.push(log) === 1) this.clock.afterDelay('forgetting bundles', KEPT_MILLISECONDS, () => this.clear());
  }

  clear(): void {
    this.logs = [];
  }
}
