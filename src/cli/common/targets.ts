/** Turns a page argument of the command line into URLs that a browser can load, serving local files if need be. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { localCertificate, type LocalCertificate } from '../../node/certificates';
import {
  decodePath,
  findBehindServer,
  findFile,
  isFile,
  isInside,
  pathFor,
  readProjectFile,
  withAncestors,
  withPath,
} from '../../node/project-files';
import { basesFor, detectBase } from './base-path';
import { serveFolder, type Header } from './file-server';
import type { Lifetime } from './lifetime';

export interface Target {
  /** For messages: the argument as it was typed, or the file's path if the argument gave several pages. */
  name: string;
  url: string;
  /** How to show the URL of one of its scripts. */
  path: (url: string) => string;
  /** The text of the project's file behind a URL, if there is one. */
  read: (url: string) => string | null;
  /** Set when we serve it, from a folder. */
  served?: {
    base: string;
    /** The base under which the folder would have had the file that this URL missed. */
    otherBaseFor: (url: string) => string | undefined;
  };
  /** That of its server, if that runs on this machine. */
  certificate?: LocalCertificate | null;
}

export interface TargetOptions {
  /** The path under which the root folder is served. It is detected if not given. */
  base?: string;
  header?: Header[];
  crossOriginIsolated?: boolean;
}

const ISOLATION: Header[] = [
  ['Cross-Origin-Opener-Policy', 'same-origin'],
  ['Cross-Origin-Embedder-Policy', 'require-corp'],
];

const HTML = /\.x?html?$/i;
const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\]):\d+([/?#]|$)/;

/** A folder gives its index.html, or else every HTML file directly in it. `root` is the folder to serve, or the one that a dev server serves. */
export async function resolveTargets(
  argument: string,
  lifetime: Lifetime,
  root?: string,
  options: TargetOptions = {},
): Promise<Target[]> {
  if (/^https?:/i.test(argument) || LOCAL_HOST.test(argument)) {
    const url = LOCAL_HOST.test(argument) ? `http://${argument}` : argument;
    if (!URL.canParse(url)) throw new Error('This is not a valid URL.');
    const project = [resolve(root ?? '.')];
    const certificate = await localCertificate(url);
    const { origin } = new URL(url);
    // A server on this machine serves the project's files, under whatever name it is reached.
    const asLocal = (each: string): string =>
      certificate && each.startsWith(`${origin}/`) ? `https://localhost${each.slice(origin.length)}` : each;
    const page = asLocal(new URL(url).href);
    const find = (each: string): string | null => findBehindServer(asLocal(each), page, project, options.base);
    return [{ name: argument, url, ...filesFrom(find, project), certificate }];
  }
  const [path, suffix] = splitPath(argument);
  const isFolder = statSync(path).isDirectory();
  if (!isFolder && !HTML.test(path)) throw new Error('This is not an HTML file.');
  const files = isFolder ? pagesIn(path) : [path];

  const folder = resolve(root ?? (isFolder ? path : dirname(path)));
  if (!isInside(folder, resolve(path))) throw new Error(`It is outside the root folder, ${folder}.`);
  const base = options.base ?? detectBase(folder, files);
  const serving = serveFolder(folder, { base, headers: headersFor(options) });
  const { resource: server } = await lifetime.own(serving, (started) => started.close());
  const pathIn = (url: string): string | null =>
    url.startsWith(`${server.origin}/`) ? decodePath(new URL(url).pathname) : null;
  // A source map may name `../../src/main.ts`, but a URL cannot climb above its root and loses those steps. So the
  // folders above the served one are searched too. A build's folder usually lies directly in its project's.
  const searched = [...withAncestors(folder), process.cwd()];
  const find = (url: string): string | null => {
    const path = base === '/' ? null : pathIn(url)?.replace(/\/$/, '/index.html');
    if (!path) return findFile(url, searched);
    const fromBase = posix.relative(base, path);
    if (isFile(resolve(folder, fromBase))) return resolve(folder, fromBase);
    return findFile(withPath(url, fromBase.startsWith('../') ? `/${fromBase}` : path), searched);
  };
  const { path: pathOf, read } = filesFrom(find, [folder, dirname(folder), process.cwd()]);
  const otherBaseFor = (url: string): string | undefined =>
    basesFor(folder, pathIn(url) ?? '').find((other) => other !== base && other !== '/');
  const shown = (url: string): string => {
    if (!url.startsWith(`${server.origin}/`)) return /^https?:/.test(url) ? url : pathOf(url);
    const found = pathOf(url);
    return found === url ? (decodePath(new URL(url).pathname.slice(1)) ?? url) : found;
  };
  return files.map((file) => {
    // A single-page app's router expects its folder's URL, not that of index.html.
    const segments = relative(folder, file).split(sep);
    const pathname = segments.map((name) => (isFolder && name === 'index.html' ? '' : encodeURIComponent(name)));
    return {
      name: files.length > 1 ? file + suffix : argument,
      url: `${withPath(server.origin, base)}${pathname.join('/')}${suffix}`,
      path: shown,
      read,
      served: { base, otherBaseFor },
    };
  });
}

/** Says so if headers were given for a page that we do not serve. */
export function unusedHeaders({ served }: Target, options: TargetOptions): string[] {
  if (served || headersFor(options).length === 0) return [];
  return ['--header and --cross-origin-isolated apply to files and folders. A URL has the headers of its own server.'];
}

/** A header that the user has given replaces ours, as for an embedder policy of `credentialless`. */
function headersFor({ header = [], crossOriginIsolated }: TargetOptions): Header[] {
  const isGiven = ([name]: Header): boolean => header.some(([given]) => given.toLowerCase() === name.toLowerCase());
  return [...(crossOriginIsolated ? ISOLATION.filter((each) => !isGiven(each)) : []), ...header];
}

/** The path, and the query and fragment that follow it. */
function splitPath(argument: string): [string, string] {
  if (existsSync(argument)) return [argument, ''];
  const end = argument.search(/[?#]|$/);
  const typed = argument.slice(0, end);
  const path = /^file:/i.test(typed) ? fileURLToPath(typed) : typed;
  if (!existsSync(path)) throw new Error('There is no such file or folder. A URL starts with http:// or https://.');
  return [path, argument.slice(end)];
}

function pagesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => HTML.test(name) && !name.startsWith('.'));
  if (names.length === 0) throw new Error('This folder has no HTML file.');
  return (names.includes('index.html') ? ['index.html'] : names.sort()).map((name) => join(folder, name));
}

/** `find` gives a URL's file, and `readable` are the folders from which one may be read. */
function filesFrom(find: (url: string) => string | null, readable: string[]): Pick<Target, 'path' | 'read'> {
  return {
    path: (url) => pathFor(url, find(url)),
    read: (url) => readProjectFile(find(url), readable),
  };
}
