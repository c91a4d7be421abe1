/** Splits WGSL, and the scripts that it may be written in, into tokens that can be compared whatever the spacing. */

export interface Token {
  /** `HOLE` for an interpolation. */
  text: string;
  offset: number;
}

/** Stands for `${x}` in a template literal, and for `" + x + "` between two strings. It matches any tokens. */
export const HOLE = '${}';

const SKIPPED = [
  // An escaped line end or tab in a string.
  /\\[nrt]/,
  // A comment also ends where its string does. After a colon, the slashes are a URL's.
  /(?<!:)\/\/(?:(?!\\n)[^\n\r`]){0,300}/,
  /\/\*[^]{0,2000}?\*\//,
  // What joins two strings: a plus, or a comma in a list of lines.
  /['"`]\s*[+,]\s*(?:\/\/[^\n]{0,300}\s*)?['"`]/,
];
const HOLES = [/\$\{[^{}'"`\n]{0,200}\}/, /['"`]\s*\+[^'"`\n;]{1,200}\+\s*['"`]/];
const WORD = /[\p{L}_][\p{L}\p{N}_]*|\d[\w.]*|\S/u;

const either = (patterns: RegExp[]): string => patterns.map(({ source }) => source).join('|');
const TOKEN = new RegExp(`(?<skipped>${either(SKIPPED)})|(?<hole>${either(HOLES)})|${WORD.source}`, 'gu');

/** The tokens of `text` from `start` to `end`, without comments. */
export function tokenise(text: string, start = 0, end = text.length): Token[] {
  const tokens: Token[] = [];
  const from = Math.max(0, start);
  for (const { 0: match, index, groups } of text.slice(from, end).matchAll(TOKEN)) {
    if (groups?.skipped === undefined) tokens.push({ text: groups?.hole ? HOLE : match, offset: from + index });
  }
  return tokens;
}

/** Finds these tokens in a text, with any spacing. */
export function patternOf(tokens: readonly Token[]): RegExp {
  const escaped = tokens.map(({ text }) => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return new RegExp(escaped.join('(?:\\s|\\\\[nrt]){0,200}'), 'g');
}
