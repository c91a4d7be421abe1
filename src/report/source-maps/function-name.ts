import { traceSegment, type TraceMap } from '@jridgewell/trace-mapping';
import type { Location } from '../types';

const IDENTIFIER = /[A-Za-z_$][\w$]*/g;
const SEARCHED_LINES = 2_000;
const AROUND = 200;

const DECLARED_BEFORE = /\b(function\s*\*?|class)\s*$/;
const DEFINED_AFTER = /^\s*(?:[=:]\s*(?:async\s*)?(?:function\b|class\b|(?:\([^()]*\)|[\w$]+)\s*=>)|\([^()]*\)\s*\{)/;

/**
 * A stack names a function as the minifier did. A map names tokens, not functions, so each identifier in the name is
 * looked up where it was last defined before the frame's position. One that is not found stays as it is.
 */
export function originalFunctionName(map: TraceMap, lines: readonly string[], frame: Location): string | undefined {
  return frame.function?.replace(IDENTIFIER, (identifier) => definedName(map, lines, frame, identifier) ?? identifier);
}

function definedName(map: TraceMap, lines: readonly string[], frame: Location, identifier: string): string | undefined {
  for (let line = frame.line - 1; line >= Math.max(0, frame.line - SEARCHED_LINES); line--) {
    const text = lines[line] ?? '';
    let column = line === frame.line - 1 ? frame.column - 1 : text.length;
    while (column > 0 && (column = text.lastIndexOf(identifier, column - 1)) >= 0) {
      if (!isDefinition(text, column, column + identifier.length)) continue;
      const segment = traceSegment(map, line, column);
      const name: unknown = segment?.[0] === column && segment.length === 5 ? map.names[segment[4]] : undefined;
      return typeof name === 'string' ? name : undefined;
    }
  }
  return undefined;
}

function isDefinition(text: string, start: number, end: number): boolean {
  if (/[\w$]/.test(text.charAt(start - 1) + text.charAt(end))) return false;
  return (
    DECLARED_BEFORE.test(text.slice(Math.max(0, start - 16), start)) ||
    DEFINED_AFTER.test(text.slice(end, end + AROUND))
  );
}
