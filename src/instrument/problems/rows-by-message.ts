/**
 * An error that is heard while idle has no call, so only its message can tell that it is the one which a recorded call
 * raises. This finds the rows that have a failure's message.
 */
import type { Failure } from '../model/failure';
import { Map, Set, WeakMap } from '../platform/builtins';
import { hash } from '../platform/hash';
import type { FailureFacts } from './failure-facts';

/** A row whose messages have quoted more different labels than this is taken to fail with any label. */
const MOST_LABELS = 32;

/** The labels in the messages of one row. Each item stands for all the labels of one message. */
interface Quoted {
  first: string;
  all: Set<string>;
}

export const wasHeardIdle = ({ call, notes }: Failure): boolean => !call && notes.some(({ code }) => code === 'idle');

export const quotedIn = (message: string): string[] => message.match(/"[^"\n]+"|'[^'\n]*'/g) ?? [];

const withoutNumbers = (text: string): string => text.replace(/\d+/g, '0');

/** The kind is left out, since a refused shader is a validation error until its call is known. */
function keyOf({ failure, masked, scope }: FailureFacts): string {
  const message = masked.slice(0, masked.length - failure.distinction.length);
  return `${failure.device?.tracked.number} ${scope !== null} ${hash(message)}`;
}

/** Whether the row's labels change from one occurrence to the next, in a way that these labels continue. */
function continues({ first, all }: Quoted, labels: string): boolean {
  return all.size > MOST_LABELS || (all.size > 1 && withoutNumbers(first) === withoutNumbers(labels));
}

export class RowsByMessage<Row extends object> {
  /** The rows whose failures were all heard while idle, and the others. */
  private readonly idle = new Map<string, Row>();
  private readonly recorded = new Map<string, Row[]>();
  private readonly quoted = new WeakMap<Row, Quoted>();

  /** Call it for each failure that is counted in a row. */
  note(row: Row, facts: FailureFacts): void {
    const quoted = this.quoted.get(row);
    if (quoted && quoted.all.size > MOST_LABELS) return;
    const labels = quotedIn(facts.failure.message).join();
    if (quoted) return void quoted.all.add(labels);
    this.quoted.set(row, { first: labels, all: new Set([labels]) });
    const key = keyOf(facts);
    if (wasHeardIdle(facts.failure)) this.idle.set(key, row);
    else (this.recorded.get(key) ?? this.recorded.set(key, []).get(key)!).push(row);
  }

  /** For a failure that was heard while idle: the first recorded row with its message and labels. */
  recordedRowFor(facts: FailureFacts): Row | undefined {
    const labels = quotedIn(facts.failure.message).join();
    return this.recorded.get(keyOf(facts))?.find((row) => {
      const quoted = this.quoted.get(row)!;
      return quoted.all.has(labels) || continues(quoted, labels);
    });
  }

  /** For a failure that was heard while idle: the row of those like it, whatever their labels. */
  idleRowFor(facts: FailureFacts): Row | undefined {
    return this.idle.get(keyOf(facts));
  }

  /**
   * For a recorded failure: the idle row that shows the same error, which from now on is no idle row. One that shows
   * other labels stays, since its error may be another mistake that has not come again.
   */
  takeIdleRow(facts: FailureFacts): Row | undefined {
    const row = this.idle.size > 0 ? this.idleRowFor(facts) : undefined;
    if (!row) return undefined;
    const quoted = this.quoted.get(row)!;
    const labels = quotedIn(facts.failure.message).join();
    if (labels !== quoted.first && !continues(quoted, labels)) return undefined;
    this.idle.delete(keyOf(facts));
    return row;
  }

  forget(): void {
    this.idle.clear();
    this.recorded.clear();
  }
}
