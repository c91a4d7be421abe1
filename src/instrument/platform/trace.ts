import type { Location } from '../../report/types';
import { hash } from './hash';
import { Error, Map, Math } from './builtins';
import { withErrorSetting, type Captured } from './capture-stack';
import { isV8Stack, parseStack } from './parse-stack';

interface ConsoleTask {
  run(work: () => void): void;
}

type TaskConsole = { createTask?(name: string): ConsoleTask };

const MOST_SHARED = 5_000;
/** Stacks by their text, so that each is parsed once. */
const shared = new Map<string, Stack>();
/** The URL of our own script, whose frames are left out of stacks. Undefined until a stack is first parsed. */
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

/**
 * A stack frame as the text that is hashed. Stored mutes hold those hashes, so this text must not change. That includes
 * one oddity: in Firefox, it starts with whatever follows an `@` in the function's name.
 */
function textToHash({ url, line, column, function: name = '' }: Location, isV8: boolean): string {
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

  /**
   * Whether two stacks are equal, or one is the top of the other. A loop's first run has callers that its later runs,
   * which resume after an await, do not have, and they are still the same place in the program.
   */
  isSameCallSite(other: Stack): boolean {
    const last = Math.min(this.prefixes.length, other.prefixes.length) - 1;
    return this.prefixes[last] === other.prefixes[last];
  }

  private parse(): NonNullable<Stack['parsed']> {
    if (this.parsed) return this.parsed;
    if (ownUrl === undefined) ownUrl = findOwnUrl();
    const { frames, synchronous } = parseStack(this.text);
    const isV8 = isV8Stack(this.text);
    const isPages = (frame: Location): boolean => frame.url !== ownUrl && !frame.url.startsWith('webgpu-errors:');
    const places = frames
      .slice(0, synchronous)
      .filter(isPages)
      .map((frame) => textToHash(frame, isV8));
    const prefixes = [hash(places[0] ?? '')];
    for (const place of places.slice(1)) prefixes.push(hash(prefixes.at(-1) + place));
    return (this.parsed = { frames: frames.filter(isPages), prefixes });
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

export function stackFramesOf(trace: Trace | null | undefined): Location[] {
  return trace?.format().frames ?? [];
}

export function locationOf(trace: Trace | null | undefined): Location | null {
  return stackFramesOf(trace)[0] ?? null;
}
