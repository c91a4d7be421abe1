/** A few lines of source around a location. */
export interface Excerpt {
  /** The number of `lines[0]` in its file. */
  firstLine: number;
  /** Long lines, as in minified code, are cut, with an ellipsis. */
  lines: string[];
  /** The location's line in the file, and its 1-based column in that line as cut. */
  line: number;
  column: number;
}

const WIDTH = 160;
const LEAD = 60;

/** JavaScript engines and source maps count all of these as line ends. */
export function splitLines(text: string): string[] {
  return text.replace(/^\ufeff/, '').split(/\r\n|[\n\r\u2028\u2029]/);
}

/** The 1-based line and column of an offset. */
export function positionOf(text: string, offset: number): { line: number; column: number } {
  const lines = splitLines(text.slice(0, offset));
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** For a text whose lines end in a line feed alone. */
export function offsetOf(text: string, { line, column }: { line: number; column: number }): number {
  return text.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
}

export function excerptOf(
  lines: readonly string[],
  { line, column }: { line: number; column: number },
  context: number,
): Excerpt | null {
  const target = lines[line - 1];
  if (target === undefined) return null;
  const start = target.length > WIDTH && column > WIDTH - LEAD ? Math.min(column - 1, target.length) - LEAD : 0;
  const firstLine = Math.max(1, line - context);
  return {
    firstLine,
    lines: lines.slice(firstLine - 1, line + context).map((text, i) => cut(text, firstLine + i === line ? start : 0)),
    line,
    column: start > 0 ? LEAD + 2 : Math.max(1, Math.min(column, target.length + 1)),
  };
}

function cut(text: string, start: number): string {
  return `${start > 0 ? '…' : ''}${text.slice(start, start + WIDTH)}${text.length > start + WIDTH ? '…' : ''}`;
}
