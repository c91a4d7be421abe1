/** Turns a page argument of the command line into URLs that a browser can load, serving local files if need be. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodePath, findFile, isInside, pathFor, readProjectFile, withAncestors } from '../../node/project-files';
import { serveFolder } from './file-server';
import type { Lifetime } from './lifetime';

export interface Target {
  /** For messages: the argument as it was typed, or the file's path if the argument gave several pages. */
  name: string;
  url: string;
  /** How to show the URL of one of its scripts. */
  path: (url: string) => string;
  /** The text of the project's file behind a URL, if there is one. */
  read: (url: string) => string | null;
}

const HTML = /\.x?html?$/i;
const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\]):\d+([/?#]|$)/;

/** A folder gives its index.html, or else every HTML file directly in it. `root` is the folder to serve, or the one that a dev server serves. */
export async function resolveTargets(argument: string, lifetime: Lifetime, root?: string): Promise<Target[]> {
  if (/^https?:/i.test(argument) || LOCAL_HOST.test(argument)) {
    const url = LOCAL_HOST.test(argument) ? `http://${argument}` : argument;
    if (!URL.canParse(url)) throw new Error('This is not a valid URL.');
    const project = [resolve(root ?? '.')];
    return [{ name: argument, url, ...filesIn(project, project) }];
  }
  const [path, suffix] = splitPath(argument);
  const isFolder = statSync(path).isDirectory();
  if (!isFolder && !HTML.test(path)) throw new Error('This is not an HTML file.');
  const files = isFolder ? pagesIn(path) : [path];

  const folder = resolve(root ?? (isFolder ? path : dirname(path)));
  if (!isInside(folder, resolve(path))) throw new Error(`It is outside the root folder, ${folder}.`);
  const { resource: server } = await lifetime.own(serveFolder(folder), (started) => started.close());
  // A source map may name `../../src/main.ts`, but a URL cannot climb above its root and loses those steps. So the
  // folders above the served one are searched too. A build's folder usually lies directly in its project's.
  const { path: pathOf, read } = filesIn(
    [...withAncestors(folder), process.cwd()],
    [folder, dirname(folder), process.cwd()],
  );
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
      url: `${server.origin}/${pathname.join('/')}${suffix}`,
      path: shown,
      read,
    };
  });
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

/** `searched` are the folders in which a URL's file may be, and `readable` those from which one may be read. */
function filesIn(searched: string[], readable: string[]): Pick<Target, 'path' | 'read'> {
  return {
    path: (url) => pathFor(url, findFile(url, searched)),
    read: (url) => readProjectFile(findFile(url, searched), readable),
  };
}
