/** A build may expect to be served under a path such as `/app/`: Vite's `base`, or webpack's `publicPath`. */
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { decodePath, isFile, isInside } from '../../node/project-files';

const ORIGIN = 'http://served.invalid';
const BASE_TAG = /<base\s[^>]*?\bhref\s*=\s*["']?([^"'\s>]+)/i;
/** A script or a style sheet: as an attribute's value, or as an absolute path in an inline script or an import map. */
const CODE_URL = /(?:\b(?:src|href)\s*=\s*["']?|["'`](?=\/))([^"'`<>\s?#]+\.(?:m?js|css))(?=["'`?#\s>])/gi;

/** With a slash at each end, and without escapes. Throws if it is no plain path. */
export function normalBase(typed: string): string {
  const segments = decodePath(typed)?.split('/').filter(Boolean);
  if (!segments || typed.startsWith('//') || segments.some((name) => /^\.|[:?#\\\p{Cc}]/u.test(name))) {
    throw new Error('Give a path such as /app/, with no host, no query and no part that starts with a dot.');
  }
  return `/${segments.map((name) => `${name}/`).join('')}`;
}

const hasFile = (folder: string, path: string): boolean =>
  isInside(folder, join(folder, path)) && isFile(join(folder, path));

/** The bases under which `folder` would have a file at this path of a URL, the shortest first. */
export function basesFor(folder: string, path: string): string[] {
  const ends = Array.from(path.matchAll(/\//g), ({ index }) => index + 1);
  return ends.filter((end) => hasFile(folder, path.slice(end))).map((end) => path.slice(0, end));
}

/** The scripts and style sheets of a page whose URLs do not depend on where the page is served. */
function absolutePathsIn(file: string, folder: string): string[] {
  const html = readFileSync(file, 'utf8').replace(/<!--[^]*?(-->|$)/g, '');
  const baseTag = BASE_TAG.exec(html)?.[1];
  const page = `${ORIGIN}/${relative(folder, file).split(sep).map(encodeURIComponent).join('/')}`;
  const base = baseTag !== undefined && URL.canParse(baseTag, page) ? new URL(baseTag, page).href : page;
  return Array.from(html.matchAll(CODE_URL), ([, reference = '']) => reference)
    .filter((reference) => (reference.startsWith('/') || baseTag?.startsWith('/')) && URL.canParse(reference, base))
    .map((reference) => new URL(reference, base))
    .flatMap(({ origin, pathname }) => (origin === ORIGIN ? (decodePath(pathname) ?? []) : []));
}

/**
 * The base that these pages were built for, or else `/`. There is one only if they find none of their code at the root,
 * and all of it that is in the folder under one and the same path. So a page that works at the root stays there.
 */
export function detectBase(folder: string, pages: readonly string[]): string {
  const paths = new Set(pages.flatMap((file) => absolutePathsIn(file, folder)));
  const choices = [...paths].map((path) => basesFor(folder, path)).filter((bases) => bases.length > 0);
  const common = choices[0]?.find((base) => choices.every((bases) => bases.includes(base)));
  return common === undefined || /\/[./]/.test(common) ? '/' : common;
}
