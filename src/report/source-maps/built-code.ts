/** Tells what a bundler or a minifier wrote from what a person did. In doubt it is a person's. */

/** What webpack, Rolldown, esbuild, Vite and Parcel put into a bundle that is not minified. */
const BUNDLER_MARKS =
  /__webpack_require__|^\/\*{6}\/ |\bwebpackChunk|^\/\/#region \S+\.[cm]?[jt]sx?$|^\s*var __(?:toESM|commonJS|defProp) =|\brelList\.supports\("modulepreload"\)|\bparcelRequire/m;
/** esbuild names each module in a comment. A person's file may start with one such line, but has no second. */
const MODULE_COMMENT = /^ *\/\/ [\w@./-]+\/[\w.-]+\.[cm]?[jt]sx?$/gm;

const SHORTEST_MINIFIED = 120;
const LONGER_THAN_WRITTEN = 500;
/** Only the start of a line is read, which may be megabytes long. */
const SAMPLE = 4_000;

/** A long line of statements with no space to spare. A list of numbers or a long string is not one. */
function isMinified(line: string): boolean {
  if (line.length < SHORTEST_MINIFIED) return false;
  const code = line.slice(0, SAMPLE).replace(/"[^"]*"|'[^']*'|`[^`]*`/g, '""');
  const tight = code.match(/[;{,][a-z_$]|\)\{|[\w)]=[\w([{>]/gi)?.length ?? 0;
  const spaced = code.match(/[;{,=] /g)?.length ?? 0;
  return tight >= 8 && tight > 10 * spaced;
}

/** A person may write a line without spaces too, but not a very long one, and gives most variables real names. */
function hasMinifiedLine(text: string, lines: readonly string[]): boolean {
  const isHtml = /^\s*</.test(text);
  const isOneLine = lines.length <= 2;
  return lines.some(
    (line) =>
      isMinified(line) && (line.length >= LONGER_THAN_WRITTEN || (!isHtml && (isOneLine || hasOnlyShortNames(line)))),
  );
}

function hasOnlyShortNames(line: string): boolean {
  const names = Array.from(line.matchAll(/\b(?:const|let|var|function) ([\w$]+)/g), ([, name = '']) => name);
  return names.length > 1 && names.every(({ length }) => length <= 2);
}

export function looksBuilt(text: string, lines: readonly string[]): boolean {
  return hasMinifiedLine(text, lines) || BUNDLER_MARKS.test(text) || (text.match(MODULE_COMMENT)?.length ?? 0) > 1;
}
