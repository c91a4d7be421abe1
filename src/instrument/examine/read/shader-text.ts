/** What examining needs from a shader's text: where it discards, and its entry points as functions that ours can call. */
import { shaderCodeOf } from '../../model/descriptors';
import type { Tracked } from '../../model/objects';
import { Map, Set } from '../../platform/builtins';
import { memoize } from '../../platform/per-object';
import type { Stage } from '../../shaders/wgsl';

const NAME = /[\p{XID_Continue}]+/gu;
/** What we add to a shader starts with this, so that it clashes with none of the page's names. */
export const OWN = 'webgpuErrors_';

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The code with spaces in place of its comments, so that every position stays. Block comments nest. */
const codeOf = memoize((module: Tracked): string => {
  const code = shaderCodeOf(module);
  const marks = /\/\/|\/\*|\*\//g;
  let result = '';
  let depth = 0;
  for (let mark = marks.exec(code); mark; mark = marks.exec(code)) {
    if (depth === 0 && mark[0] === '*/') marks.lastIndex--;
    else if (depth > 0 && mark[0] === '//') marks.lastIndex--;
    else {
      if (depth === 0) result += code.slice(result.length, mark.index);
      if (mark[0] === '//') marks.lastIndex = mark.index + code.slice(mark.index).search(/[\n\r]|$/);
      else depth += mark[0] === '/*' ? 1 : -1;
      if (depth === 0) result += blank(code.slice(result.length, marks.lastIndex));
    }
  }
  return result + code.slice(result.length);
});

/** The position after the bracket that closes the one at `start`. */
function endOfBrackets(text: string, start: number, [open, close]: string): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === open) depth++;
    else if (text[at] === close && --depth === 0) return at + 1;
  }
  return text.length;
}

/** The positions in the code of the `discard` statements that an entry point can reach. */
export function discardsOf({ module, entryPoint }: Stage): number[] {
  const code = codeOf(module);
  if (!/\bdiscard\b/.test(code)) return [];
  const bodies = new Map<string, number>();
  for (const { 1: name, index } of code.matchAll(/\bfn\s+(\p{XID_Continue}+)/gu))
    bodies.set(name!, code.indexOf('{', index));
  const positions: number[] = [];
  const reached = new Set([entryPoint.name]);
  for (const name of reached) {
    const start = bodies.get(name) ?? code.length;
    for (const { 0: word, index } of code.slice(start, endOfBrackets(code, start, '{}')).matchAll(NAME)) {
      if (word === 'discard') positions.push(start + index);
      else if (bodies.has(word)) reached.add(word);
    }
  }
  return positions.sort((a, b) => a - b);
}

/** Leaves out the attributes that only an entry point may have. */
function withoutAttributes(header: string): string {
  let result = '';
  let at = 0;
  for (const { 0: text, 1: name, index } of header.matchAll(/@\s*(\w+)\s*/g)) {
    if (name === 'diagnostic') continue;
    result += header.slice(at, index);
    at = index + text.length;
    if (header[at] === '(') at = endOfBrackets(header, at, '()');
  }
  return result + header.slice(at);
}

/** An entry point that has been made into a plain function. */
export interface Callable {
  /** The whole module. */
  code: string;
  /** What an entry point needs in order to take its place: its parameters and its `-> type`, with their attributes. */
  parameters: string;
  returns: string;
  /** The expression that calls it with those parameters. */
  call: string;
}

export function asCallable({ module, entryPoint: { start, end } }: Stage): Callable {
  const code = codeOf(module);
  const header = code.slice(start, end);
  const name = /\bfn\s+[^\s(]+\s*/.exec(header)!;
  const opening = name.index + name[0].length;
  const closing = endOfBrackets(header, opening, '()');
  const parameters = header.slice(opening + 1, closing - 1).replace(/,\s*$/, '');
  const names = [...withoutAttributes(parameters).matchAll(/(\p{XID_Continue}+)\s*:/gu)].map((match) => match[1]);
  const plain = withoutAttributes(`${header.slice(0, name.index)}fn ${OWN}inner${header.slice(opening)}`);
  return {
    code: code.slice(0, start) + plain + code.slice(end),
    parameters,
    returns: header.slice(closing),
    call: `${OWN}inner(${names.join(', ')})`,
  };
}

/** How an entry point's body names one of its built-in inputs. Undefined if it has none, and null if that is not clear. */
export function builtinInput({ module, entryPoint }: Stage, builtin: string): string | null | undefined {
  const port = entryPoint.inputs.find((input) => input.builtin === builtin);
  if (!port) return undefined;
  if (port.start >= entryPoint.start && port.start < entryPoint.end) return port.name;
  const code = codeOf(module);
  const struct = [...code.slice(0, port.start).matchAll(/\bstruct\s+(\p{XID_Continue}+)/gu)].at(-1)?.[1];
  const header = code.slice(entryPoint.start, entryPoint.end);
  const parameters = [...header.matchAll(/(\p{XID_Continue}+)\s*:\s*(\p{XID_Continue}+)/gu)];
  const owner = parameters.find((match) => match[2] === struct)?.[1];
  return owner ? `${owner}.${port.name}` : null;
}
