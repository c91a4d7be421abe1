/** The patterns by which a user names problems to ignore, and paths that are an engine's. */

export type Pattern = (text: string) => boolean;

/**
 * Plain text with `*`, or `/a regular expression/`. Text is the default because a message pasted as a regular
 * expression, with its `[Buffer "a"]`, would match nearly everything.
 */
export function parsePattern(source: string): Pattern {
  const [, body, flags] = /^\/(.+)\/([imsu]*)$/s.exec(source) ?? [];
  if (body !== undefined) {
    const expression = new RegExp(body, flags);
    return (text) => expression.test(text);
  }
  const pieces = source.toLowerCase().split('*').filter(Boolean);
  if (pieces.length === 0) throw new Error('It would match everything.');
  return (text) => {
    const lower = text.toLowerCase();
    let from = 0;
    return pieces.every((piece) => {
      const at = lower.indexOf(piece, from);
      from = at + piece.length;
      return at >= 0;
    });
  };
}
