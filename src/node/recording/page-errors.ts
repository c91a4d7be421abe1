/**
 * The exceptions that a page did not catch and the rejections that it did not handle, with repeats counted, up to a
 * limit.
 */
import { clip } from '../../report/clip';
import { LIMITS } from '../../report/limits';
import { fullLocation } from '../../report/names';
import type { Location } from '../../report/types';
import { AGENT_URL } from './wire';

export interface PageError {
  /** Such as `TypeError: x is not a function`. */
  text: string;
  /** Innermost first. Empty when the browser names no place. */
  stack: Location[];
  count: number;
}

/** A frame as both browsers' protocols give it, counted from 0. */
export interface CallFrame {
  functionName: string;
  url: string;
  lineNumber: number;
  columnNumber: number;
}

export const MAX_TEXT_LENGTH = 2_000;
const MAX_ERRORS = 100;
/** A line that throws in every frame, with a new number in its message, must leave room for the other lines. */
const MAX_PER_PLACE = 3;
/** Only this many recent rejections can still be taken back by `revoke`. Older ones stay counted. */
const MAX_REVOCABLE = 10_000;

const placeOf = ([top]: Location[]): string => (top ? fullLocation(top) : '');

/** Without the recorder's frames, which a WebGPU call that throws passes through, and without Firefox's own. */
function toStack(frames: readonly CallFrame[]): Location[] {
  return frames
    .filter(({ url }) => url !== '' && url !== AGENT_URL && url !== 'self-hosted')
    .slice(0, LIMITS.stackFrames)
    .map(({ functionName, url, lineNumber, columnNumber }) => ({
      url: clip(url, LIMITS.url),
      line: Math.max(1, lineNumber + 1),
      column: Math.max(1, columnNumber + 1),
      ...(functionName && { function: clip(functionName, LIMITS.label) }),
    }));
}

export class PageErrors {
  readonly #kept = new Map<string, PageError>();
  /** Counts the occurrences that found no room. */
  readonly #omitted = { count: 0 };
  /** What each recent occurrence was counted on, oldest first. */
  readonly #countedOn = new Map<string, { count: number }>();

  /** `id` names this occurrence for `revoke`. */
  add(id: string, text: string, frames: readonly CallFrame[]): void {
    const entry = this.#entryFor(clip(text, MAX_TEXT_LENGTH), toStack(frames)) ?? this.#omitted;
    entry.count++;
    this.#countedOn.set(id, entry);
    const [oldest = ''] = this.#countedOn.keys();
    if (this.#countedOn.size > MAX_REVOCABLE) this.#countedOn.delete(oldest);
  }

  /** The page has handled this rejection after all, as when it awaits one promise after another. */
  revoke(id: string): void {
    const entry = this.#countedOn.get(id);
    if (!entry) return;
    this.#countedOn.delete(id);
    entry.count--;
    for (const [key, { count }] of this.#kept) if (count === 0) this.#kept.delete(key);
  }

  /** A copy, in the order of first occurrence. `omitted` counts occurrences. */
  snapshot(): { errors: PageError[]; omitted: number } {
    return { errors: Array.from(this.#kept.values(), (entry) => ({ ...entry })), omitted: this.#omitted.count };
  }

  #entryFor(text: string, stack: Location[]): PageError | null {
    const place = placeOf(stack);
    const key = `${place}\n${text}`;
    const known = this.#kept.get(key);
    if (known) return known;
    if (this.#kept.size === MAX_ERRORS) return null;
    const fromThere = [...this.#kept.values()].filter((entry) => placeOf(entry.stack) === place);
    if (place !== '' && fromThere.length === MAX_PER_PLACE) return null;
    const entry = { text, stack, count: 0 };
    this.#kept.set(key, entry);
    return entry;
  }
}
