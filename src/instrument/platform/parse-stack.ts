import { LIMITS, STACK_FRAMES } from '../../report/limits';
import type { Location } from '../../report/types';
import { Math, Number } from './builtins';

export interface ParsedStack {
  frames: Location[];
  /** How many frames, from the top, were on the stack itself; the rest are asynchronous parents. */
  synchronous: number;
}

const V8_PREFIX = '    at ';

/** Whether a stack is in the format of V8, which Chromium and Node use. */
export const isV8Stack = (text: string): boolean => text.includes(`\n${V8_PREFIX}`);

interface Line {
  name: string;
  place: string;
  /** Set where an asynchronous parent begins. */
  async: Location['async'];
}

/** `at async name (place)`, or just `at place`. */
function splitV8(line: string): Line {
  const async = line.startsWith('async ') ? 'awaiting' : undefined;
  const text = async ? line.slice('async '.length) : line;
  const open = text.endsWith(')') ? text.indexOf(' (') : -1;
  if (open < 0) return { name: '', place: text, async };
  const place = text.slice(open + 2, -1);
  // `eval at outer (url:1:2), <anonymous>:3:4`: the last part is the position in the evaluated code.
  const inner = place.startsWith('eval at ') ? place.slice(place.lastIndexOf(', ') + 2) : place;
  return { name: text.slice(0, open), place: inner, async };
}

/** `cause*name@place`. Both the name and the place may hold an `@` of their own, as in `node_modules/@scope`. */
function splitFirefox(line: string): Line | null {
  const beforeUrl = line.search(/@[a-z][a-z-]*:/);
  const at = beforeUrl < 0 ? line.indexOf('@') : beforeUrl;
  if (at < 0) return null;
  const star = line.lastIndexOf('*', at);
  const async = star < 0 ? undefined : line.startsWith('async*') ? 'awaiting' : 'scheduled';
  return { name: line.slice(star + 1, at), place: line.slice(at + 1), async };
}

function parsePlace(place: string): Location | null {
  const wasm = /:wasm-function\[\d{1,9}\]:0x([\da-f]{1,8})$/.exec(place);
  const script = wasm ? null : /:(\d{1,9}):(\d{1,9})$/.exec(place);
  const match = wasm ?? script;
  if (!match) return null;
  return {
    url: place.slice(0, Math.min(match.index, LIMITS.url)),
    line: script ? Math.max(1, Number(script[1])) : 1,
    column: script ? Math.max(1, Number(script[2])) : Number(`0x${match[1]}`) + 1,
  };
}

/** Reads the stack text of V8 or SpiderMonkey. Frames without a position, such as built-ins, are left out. */
export function parseStack(text: string): ParsedStack {
  const frames: Location[] = [];
  let synchronous = Infinity;
  let async: Location['async'];
  for (const written of text.split('\n')) {
    const line = written.startsWith(V8_PREFIX) ? splitV8(written.slice(V8_PREFIX.length)) : splitFirefox(written);
    if (line?.async) synchronous = Math.min(synchronous, Math.max(1, frames.length));
    if (line?.async && frames.length > 0 && async !== 'scheduled') async = line.async;
    const location = line && parsePlace(line.place);
    if (!location) continue;
    if (line.name) location.function = line.name.slice(0, LIMITS.label);
    if (frames.length >= synchronous) location.async = async ?? 'scheduled';
    if (frames.push(location) === STACK_FRAMES) break;
  }
  return { frames, synchronous: Math.min(synchronous, frames.length) };
}
