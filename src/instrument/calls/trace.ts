import type { Location } from '../../report/types';
import { hash } from '../platform/hash';
import { Error, Map, Math } from '../platform/builtins';
import { withErrorSetting, type Captured } from '../platform/capture-stack';
import { parseStack } from './parse-stack';

interface ConsoleTask {
  run(work: () => void): void;
}

type TaskConsole = { createTask?(name: string): ConsoleTask };

const MOST_SHARED = 5_000;
const shared = new Map<string, Stack>();
let ownUrl: string | null | undefined;

function read(holder: Captured): string {
  const text = withErrorSetting('prepareStackTrace', undefined, () => holder.stack);
  return typeof text === 'string' ? text : '';
}

/** Null where we are bundled into the page's own script, since its frames then have our URL. */
function findOwnUrl(): string | null {
  const url = parseStack(read(withErrorSetting('stackTraceLimit', 1, () => new Error()))).frames[0]?.url ?? '';
  return /^\w+-extension:|^<anonymous code>$|(^|\/)webgpu-errors[^/]*$/.test(url) ? url : null;
}

/** Stored mutes hold hashes of this text, so it must not change. From Firefox it has what follows an `@` in the name. */
function placeOf({ url, line, column, function: name = '' }: Location, isV8: boolean): string {
  const rest = isV8 || !name.includes('@') ? '' : `${name.slice(name.indexOf('@') + 1)}@`;
  return `${(rest + url).split('?')[0]}:${line}:${column}`;
}

/** A formatted stack, shared by all calls that have the same one. */
export class Stack {
  private parsed?: { frames: Location[]; prefixes: string[] };

  constructor(private readonly text: string) {}

  get frames(): Location[] {
    return this.parse().frames;
  }

  /**
   * Hashes of the top frame, the top two, and so on. They leave out asynchronous parents and query strings, which
   * differ between frames and between reloads.
   */
  get prefixes(): string[] {
    return this.parse().prefixes;
  }

  get key(): string {
    return this.prefixes.at(-1)!;
  }

  get top(): string {
    return this.prefixes[0]!;
  }

  /** The same, or one continues the other: a loop's first run has callers that its later runs, after an await, lack. */
  isSamePlace(other: Stack): boolean {
    const last = Math.min(this.prefixes.length, other.prefixes.length) - 1;
    return this.prefixes[last] === other.prefixes[last];
  }

  private parse(): NonNullable<Stack['parsed']> {
    if (this.parsed) return this.parsed;
    if (ownUrl === undefined) ownUrl = findOwnUrl();
    const { frames, synchronous } = parseStack(this.text);
    const theirs = (frame: Location): boolean => frame.url !== ownUrl && !frame.url.startsWith('webgpu-errors:');
    const isV8 = this.text.includes('\n    at ');
    const places = frames
      .slice(0, synchronous)
      .filter(theirs)
      .map((frame) => placeOf(frame, isV8));
    const prefixes = [hash(places[0] ?? '')];
    for (const place of places.slice(1)) prefixes.push(hash(prefixes.at(-1) + place));
    return (this.parsed = { frames: frames.filter(theirs), prefixes });
  }
}

/** The stack of one call. Formatting costs as much as capturing, so it waits until someone asks. */
export class Trace {
  private formatted?: Stack;
  /** Makes Chromium show this call as the asynchronous parent of a later pause. */
  readonly task: ConsoleTask | undefined;

  constructor(
    private holder: Captured | null,
    taskName?: string,
  ) {
    this.task = taskName ? (globalThis.console as TaskConsole).createTask?.(taskName) : undefined;
  }

  /** Until it is formatted, V8's stack keeps every frame's `this` alive. So format those that outlive a frame. */
  format(): Stack {
    if (this.formatted) return this.formatted;
    const text = read(this.holder!);
    this.holder = null;
    if (!shared.has(text)) {
      if (shared.size >= MOST_SHARED) shared.clear();
      shared.set(text, new Stack(text));
    }
    return (this.formatted = shared.get(text)!);
  }
}

export function framesOf(trace: Trace | null | undefined): Location[] {
  return trace?.format().frames ?? [];
}

export function locationOf(trace: Trace | null | undefined): Location | null {
  return framesOf(trace)[0] ?? null;
}
