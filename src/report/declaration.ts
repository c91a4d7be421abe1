/** A declaration of a shader as the report quotes it. The recorder runs this in the page, so it uses no global. */
import { clip } from './clip';
import { positionOf } from './excerpt';
import type { Related } from './types';

const SHOWN_LENGTH = 160;

export function quoteDeclaration(code: string, span: { start: number; end: number }): NonNullable<Related['wgsl']> {
  const text = code
    .slice(span.start, span.end)
    .replace(/\/\/.*/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return { text: clip(text, SHOWN_LENGTH), ...positionOf(code, span.start) };
}

/** The reverse of `positionOf`. Null if the code has no such place, as when it was cut at a limit. */
export function offsetOf(code: string, { line, column }: { line: number; column: number }): number | null {
  const ends = /\r\n|[\n\r\u2028\u2029]/g;
  for (let at = 1; at < line; at++) if (!ends.test(code)) return null;
  const offset = ends.lastIndex + column - 1;
  return offset >= 0 && offset < code.length ? offset : null;
}
