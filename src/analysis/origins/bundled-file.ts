/**
 * Bundlers turn an imported shader file into a string, and leave it out of the source map. Where the file cannot be read
 * either, it can still be named if the sources import only that one.
 */
import { importsOf, type Document } from './documents';

/** Imports that name no one file, or not by a path that we can follow. */
const OTHER_IMPORTS = /import\.meta\.glob|require\.context|[@~#]\S{0,200}\.w[ge]sl/;
const IMPORTED_NAME = /\bimport\s+([\w$]+)\s+from\s*['"][^'"\n]{1,300}\.w[ge]sl/g;
const LONGEST_LITERAL = 200_000;

/** Keeps lines and columns right. Any other escape is rare in a shader, and becomes a space. */
const unescaped = (text: string): string =>
  text.replace(/\\(?:r\\n|u[\da-f]{4}|x[\da-f]{2}|.)/gi, (escape) => (escape.endsWith('\\n') ? '\n' : ' '));

/** Where the string literal around `offset` starts and ends. A quote in one of the shader's comments is neither. */
function literalAround(text: string, offset: number): { start: number; end: number } | null {
  const from = Math.max(0, offset - LONGEST_LITERAL);
  const quotes = Array.from(text.slice(from, offset).matchAll(/(?<!\\)["'`]/g), ({ index }) => from + index);
  const seen = new Set<string>();
  for (const start of quotes.reverse()) {
    const quote = text[start]!;
    if (!seen.has(quote) && /[=(:,[+]\s*$/.test(text.slice(Math.max(0, start - 8), start))) {
      return { start: start + 1, end: offset + text.slice(offset).search(new RegExp(`(?<!\\\\)${quote}|$`)) };
    }
    seen.add(quote);
  }
  return null;
}

/** A minifier joins such a file with the text before it, and the string then has more lines than the file. */
function isAppended({ text }: Document, sources: Document[]): boolean {
  return Array.from(text.matchAll(IMPORTED_NAME), ([, name]) => name!.replaceAll('$', '\\$')).some((name) =>
    sources.some((each) => new RegExp(`(?:\\+|\\$\\{)\\s*${name}(?![\\w$])`).test(each.text)),
  );
}

/** The file whose text is the string at `offset` in `bundle`, and that offset within it. Null unless that is certain. */
export function fileBehind(
  bundle: Document,
  offset: number,
  documents: Document[],
): { url: string; text: string; offset: number } | null {
  const sources = documents.filter(({ script, generated, ignored }) => script === bundle.url && !generated && !ignored);
  const [url, ...others] = new Set(
    sources.flatMap(importsOf).filter((each) => !documents.some((known) => known.url === each)),
  );
  const literal = literalAround(bundle.text, offset);
  if (!url || others.length > 0 || !literal || sources.some(({ text }) => OTHER_IMPORTS.test(text))) return null;
  const isOwnModule = /exports\s*=\s*.$/.test(bundle.text.slice(Math.max(0, literal.start - 16), literal.start));
  if (!isOwnModule && sources.some((each) => isAppended(each, sources))) return null;
  const before = unescaped(bundle.text.slice(literal.start, offset));
  return { url, text: before + unescaped(bundle.text.slice(offset, literal.end)), offset: before.length };
}
