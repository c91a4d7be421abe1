import { isDependency } from '../../report/dependency';
import { LIMITS } from '../../report/limits';
import type { Location } from '../../report/types';
import { hash } from './hash';
import { browser } from './browser';
import { Error, Map, Math, Set } from './builtins';
import { capture, withErrorSetting, type Captured } from './capture-stack';
import { fault } from './faults';
import { PAUSE_URL } from './own-urls';
import { isV8Stack, parseStack } from './parse-stack';
import type { AnyFunction } from './realm';
import { Survivors } from './survivors';

export interface ConsoleTask {
  run(work: () => void): void;
}

type TaskConsole = { createTask?(name: string): ConsoleTask };

/** A stored mute holds a hash of this many frames, so the number must not change. */
const SIGNED_FRAMES = 40;
/** With fewer lines than this, a stack has no more frames than that, even with two hidden ones for each line. */
const MAY_BE_DEEP = 14;
const MOST_SHARED = 5_000;
/** Stacks by their text, so that each is parsed once. */
const shared = new Map<string, Stack>();
/** The URL of our own script, whose frames are left out of stacks. Undefined until a stack is first parsed. */
let ownUrl: string | null | undefined;
/** Chromium forgets the stacks of older tasks than this. */
const TASKS_KEPT = 4_096;
let tasksMade = 0;
const createTask = (globalThis.console as TaskConsole | undefined)?.createTask?.bind(globalThis.console);
const NO_STACK: Captured = {};
const unformatted = new Survivors<Trace>('reading a stack', (trace) => void trace.format());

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

/**
 * The frames to report. Of a very deep stack these are the top, and then the last frames that may be the user's first:
 * those that are no repeat, and not known to be a dependency's.
 */
function withinLimit(frames: Location[]): Location[] {
  if (frames.length <= LIMITS.stackFrames) return frames;
  const half = LIMITS.stackFrames / 2;
  const seen = new Set<string>();
  const isNew = ({ url, line, column }: Location): boolean => seen.size < seen.add(`${url}:${line}:${column}`).size;
  const deep = frames.filter((frame, at) => isNew(frame) && at >= half && !isDependency(frame.url));
  return [...frames.slice(0, half), ...deep.slice(-half)];
}

/** A formatted stack, shared by all calls that have the same one. */
export class Stack {
  private parsed?: { frames: Location[]; prefixes: string[]; signature: string; isCut: boolean };

  constructor(
    readonly text: string,
    /** Its top, as a capture of `SIGNED_FRAMES` gives it. V8 has a first line that is no frame. */
    private readonly signedText = text.split('\n', SIGNED_FRAMES + 1).join('\n'),
  ) {}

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

  /** Like `key`, but the same in every release. */
  get signature(): string {
    return this.parse().signature;
  }

  /** Whether `frames` lacks some. */
  get isCut(): boolean {
    return this.parse().isCut;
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
    const top = this.signedText === this.text ? frames.length : parseStack(this.signedText).frames.length;
    const signed = frames.slice(0, Math.min(synchronous, top)).filter(isPages).length;
    const pages = frames.filter(isPages);
    const isCut = pages.length > LIMITS.stackFrames || synchronous === browser.deepestStack;
    return (this.parsed = {
      frames: withinLimit(pages),
      prefixes,
      signature: prefixes[Math.max(0, signed - 1)]!,
      isCut,
    });
  }
}

function share(text: string, stack: Stack): Stack {
  if (shared.size >= MOST_SHARED) shared.clear();
  shared.set(text, stack);
  return stack;
}

/**
 * When a stack is formatted, which costs more than capturing it. Until then, V8's stack keeps every frame's `this` alive.
 * So a stack that outlives its frame is formatted at once or, if its object is likely to be dropped, once it has not been.
 */
export type Formatting = 'on-demand' | 'at-once' | 'if-kept';

/** The stack of one call. */
export class Trace {
  private formatted?: Stack;
  private readonly consoleTask: ConsoleTask | undefined;
  private readonly taskNumber: number;

  constructor(
    /** The stack, or the wrapper of the call under way, which must then `take` it before it returns. */
    private holder: Captured | AnyFunction | null,
    private readonly formatting: Formatting = 'on-demand',
    taskName?: string,
  ) {
    this.consoleTask = taskName ? createTask?.(taskName) : undefined;
    this.taskNumber = taskName ? ++tasksMade : 0;
  }

  /** Makes Chromium show this call as the asynchronous parent of a later pause, and link a Console message to it. */
  get task(): ConsoleTask | undefined {
    return tasksMade - this.taskNumber < TASKS_KEPT ? this.consoleTask : undefined;
  }

  /** Captures the stack. The engine walks our own frames too, so this is cheapest in the wrapper itself. */
  take(): void {
    const wrapper = this.holder;
    if (typeof wrapper !== 'function') return;
    this.holder = NO_STACK;
    try {
      this.holder = capture(wrapper);
      if (browser.hidesBuiltInFrames) this.formatIfDeep(wrapper);
      if (this.formatting === 'if-kept' && browser.formatsStacksLate) unformatted.add(this);
      else if (this.formatting !== 'on-demand') this.format();
    } catch (error) {
      fault('reading a stack', error);
    }
  }

  /** For a stack that turns out to outlive its frame. */
  keep(): void {
    if (this.formatted) return;
    if (browser.formatsStacksLate) unformatted.add(this);
    else this.format();
  }

  format(): Stack {
    this.take();
    if (this.formatted) return this.formatted;
    const text = read(this.holder as Captured);
    this.holder = null;
    return (this.formatted = shared.get(text) ?? share(text, new Stack(text)));
  }

  /** The text does not show where `SIGNED_FRAMES` end, so each new stack that may be deeper is captured once more. */
  private formatIfDeep(wrapper: AnyFunction): void {
    const text = read(this.holder as Captured);
    if (text.split('\n', MAY_BE_DEEP).length < MAY_BE_DEEP) return;
    const top: Captured = {};
    // While pausing is on, there is one more wrapper of ours around this one.
    const signed = SIGNED_FRAMES + (text.split('\n', 1)[0]!.includes(PAUSE_URL) ? 1 : 0);
    if (!shared.has(text)) withErrorSetting('stackTraceLimit', signed, () => Error.captureStackTrace(top, wrapper));
    this.formatted = shared.get(text) ?? share(text, new Stack(text, read(top)));
    this.holder = null;
  }
}

export function stackFramesOf(trace: Trace | null | undefined): Location[] {
  return trace?.format().frames ?? [];
}

export function locationOf(trace: Trace | null | undefined): Location | null {
  return stackFramesOf(trace)[0] ?? null;
}
