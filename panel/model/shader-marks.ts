import type { CompilationMessage } from '../../src/report/types';

export interface Mark {
  from: number;
  to: number;
  message: CompilationMessage;
}

/**
 * Where to underline in the editor. The browser's offsets count a CRLF as two units and the editor counts it as one.
 * A message without a position, or one beyond the end of truncated code, gets no mark.
 */
export function shaderMarks(code: string, messages: readonly CompilationMessage[]): Mark[] {
  const pairs = Array.from(code.matchAll(/\r\n/g), ({ index }) => index);
  const inEditor = (offset: number): number => {
    const before = pairs.findLastIndex((index) => index < offset) + 1;
    return offset - before;
  };
  const end = inEditor(code.length);
  return messages
    .filter(({ lineNum, offset }) => lineNum > 0 && offset <= code.length)
    .map((message) => {
      // An empty range, as for a missing token, would be invisible: it takes the character at or before it.
      const from = Math.max(0, Math.min(inEditor(message.offset), end - 1));
      const to = Math.min(end, Math.max(from + 1, inEditor(message.offset + message.length)));
      return { from, to, message };
    });
}
