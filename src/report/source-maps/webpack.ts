/**
 * In its `eval` modes, webpack puts each module into a string that it evaluates under a name such as
 * `webpack-internal:///./src/main.js`. No server has such a script, so it must be taken out of the bundle.
 */
import { splitLines } from '../excerpt';
import type { Resource } from './script';

export const isEvalUrl = (url: string): boolean => /^(webpack|rspack)(-internal)?:\/\//.test(url);

/** The contents of a JSON string that starts at `start` and is the last string on its line. */
export function stringAt(text: string, start: number): string | null {
  const lineEnd = text.indexOf('\n', start);
  try {
    const value: unknown = JSON.parse(text.slice(start, text.lastIndexOf('"', lineEnd < 0 ? Infinity : lineEnd) + 1));
    return typeof value === 'string' ? value : null;
  } catch {
    return null;
  }
}

/** The value of the last such comment that starts a line. */
function lastComment(code: string, name: string): string | undefined {
  const at = code.lastIndexOf(`\n//# ${name}=`);
  return at < 0 ? undefined : /=(.*)/.exec(code.slice(at))?.[1]?.trim();
}

/** By the URL that stacks give them. */
export function evalModulesIn(bundle: string): Map<string, Resource> {
  const modules = new Map<string, Resource>();
  for (const { 0: call, index } of bundle.matchAll(/^eval\((?:__webpack_require__\.ts\()?(?=")/gm)) {
    const text = stringAt(bundle, index + call.length);
    const url = text && lastComment(text, 'sourceURL');
    if (url && isEvalUrl(url)) modules.set(url, { text, sourceMapHeader: lastComment(text, 'sourceMappingURL') });
  }
  return modules;
}

const HEADER_LINE =
  /^\{?(?:__webpack_require__\.[ar]\(|\/\* (?:unused )?harmony (?!default)|\/\* provided dependency|var __webpack_async_dependencies__|\(?\[?[\w$, ]+\]? = \(__webpack_async_dependencies__)/;

/** The lines that webpack has put ahead of a module's own. */
export function headerLength(lines: readonly string[]): number {
  return Math.max(
    0,
    lines.findIndex((line) => !HEADER_LINE.test(line)),
  );
}

/** A module's text with spaces in place of what webpack has added, so that it can be compared with its source. */
export function withoutAdditions(text: string): string {
  const blank = (part: string): string => ' '.repeat(part.length);
  const lines = splitLines(text);
  const header = headerLength(lines);
  return lines
    .map((line, at) => (at < header ? blank(line) : line))
    .join('\n')
    .replace(/\(0,\s?\w+__WEBPACK_IMPORTED_MODULE_\d+__\.(\w+)\)/g, (all, name: string) =>
      `${name} `.padStart(all.length),
    )
    .replace(/\b\w+__WEBPACK_IMPORTED_MODULE_\d+__(?:\.|\["default"\])?/g, blank);
}

/** `webpack://app/./src/main.js?a1b2` gives `src/main.js`. Null for another URL, and for webpack's own code. */
export function projectPathOf(url: string): string | null {
  const path =
    /^(?:webpack|rspack)(?:-internal)?:\/\/[^?#]*?\/(\.\.?\/[^?#]+)/.exec(url)?.[1] ??
    /^webpack:\/\/[^/]*\/([^?#]+)/.exec(url)?.[1];
  return path === undefined || isWebpackRuntime(url) ? null : path.replace(/^\.\//, '');
}

export const isWebpackRuntime = (url: string): boolean =>
  /^webpack:\/\/.*\/webpack\/(?:bootstrap|runtime\/|(?:before-|after-)?startup|universalModuleDefinition)/.test(url);
