/**
 * A build with hidden source maps writes `app.js.map` beside `app.js`, and leaves out the comment that names it. Such a
 * file is only a guess: it may be left over from an earlier build, and then gives lines that look right and are not.
 */
import { decodedMappings, sourceContentFor, type TraceMap } from '@jridgewell/trace-mapping';
import { cached } from '../collections';
import { splitLines } from '../excerpt';
import { fileName, withoutQuery } from '../names';

/** Mappings are judged in runs of this many, since an edit shifts only those after it, which may be few of all. */
const RUN = 20;
const MOST_MISFITS_IN_RUN = 4;
const WORD = /[\w$]/;

/** Null for a URL that is no script file's. */
export function hiddenMapUrl(scriptUrl: string): string | null {
  const path = withoutQuery(scriptUrl);
  return /^(https?|file):\/\/[^/]*\/.*\.[cm]?js$/i.test(path) ? `${path}.map` : null;
}

/** Whether the map names this script, if it names any, and its mappings start where the script's tokens do. */
export function fitsScript(map: TraceMap, scriptUrl: string, lines: readonly string[]): boolean {
  const named = typeof map.file === 'string' ? fileName(map.file).replace(/\.map$/, '') : '';
  if (named !== '' && named !== fileName(scriptUrl)) return false;
  const misfits: number[] = [];
  let seen = 0;
  for (const [index, segments] of decodedMappings(map).entries()) {
    const line = lines[index] ?? '';
    let previous = -1;
    for (const [column] of segments) {
      // Some tools map every character, and so the inside of words too.
      const isInWord = column > previous + 1 && WORD.test(line[column - 1] ?? '') && WORD.test(line[column] ?? '');
      if (isInWord || column > line.length || index >= lines.length) {
        if (seen - (misfits.at(-MOST_MISFITS_IN_RUN) ?? -Infinity) < RUN) return false;
        misfits.push(seen);
      }
      previous = column;
      seen++;
    }
  }
  return misfits.length * RUN <= seen * MOST_MISFITS_IN_RUN && seen > 0;
}

const sourceLines = new WeakMap<TraceMap, Map<string, string[] | null>>();

/**
 * Whether the original line has the method that is called at `column` of the generated one. Minifiers leave the names of
 * methods alone. A short name may be one of theirs, and `default` a bundler's, so those tell nothing.
 */
export function fitsCall(map: TraceMap, generated: string, column: number, source: string, line: number): boolean {
  const method = /^\.([a-z]\w{3,})\(/.exec(generated.slice(Math.max(0, column - 2), column + 100))?.[1];
  if (method === undefined || ['default', 'call', 'apply', 'next', 'then'].includes(method)) return true;
  const bySource = cached(sourceLines, map, () => new Map<string, string[] | null>());
  const lines = cached(bySource, source, () => {
    const text = sourceContentFor(map, source);
    return typeof text === 'string' ? splitLines(text) : null;
  });
  return lines === null || (lines[line - 1] ?? '').includes(method);
}
