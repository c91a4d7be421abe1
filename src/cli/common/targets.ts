/** Turns a page argument of the command line into URLs that a browser can load, serving local files if need be. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isInside, serveFolder } from './file-server';
import type { Lifetime } from './lifetime';

export interface Target {
  /** For messages: the argument as it was typed, or the file's path if the argument gave several pages. */
  name: string;
  url: string;
  /** How to show the URL of one of its scripts. */
  path: (url: string) => string;
}

const HTML = /\.x?html?$/i;
const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\]):\d+([/?#]|$)/;

/** A folder gives its index.html, or else every HTML file directly in it. `root` is the folder to serve. */
export async function resolveTargets(argument: string, lifetime: Lifetime, root?: string): Promise<Target[]> {
  if (/^https?:/i.test(argument) || LOCAL_HOST.test(argument)) {
    const url = LOCAL_HOST.test(argument) ? `http://${argument}` : argument;
    if (!URL.canParse(url)) throw new Error('This is not a valid URL.');
    return [{ name: argument, url, path: (each) => each }];
  }
  const [path, suffix] = splitPath(argument);
  const isFolder = statSync(path).isDirectory();
  if (!isFolder && !HTML.test(path)) throw new Error('This is not an HTML file.');
  const files = isFolder ? pagesIn(path) : [path];

  const folder = resolve(root ?? (isFolder ? path : dirname(path)));
  if (!isInside(folder, resolve(path))) throw new Error(`It is outside the root folder, ${folder}.`);
  const { resource: server } = await lifetime.own(serveFolder(folder), (started) => started.close());
  return files.map((file) => {
    // A single-page app's router expects its folder's URL, not that of index.html.
    const segments = relative(folder, file).split(sep);
    const pathname = segments.map((name) => (isFolder && name === 'index.html' ? '' : encodeURIComponent(name)));
    return {
      name: files.length > 1 ? file + suffix : argument,
      url: `${server.origin}/${pathname.join('/')}${suffix}`,
      path: (url) => (url.startsWith(`${server.origin}/`) ? fileFor(url, folder) : url),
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

/**
 * The file behind a served URL. A source map may name `../../src/main.ts`, but a URL cannot climb above its root and
 * loses those steps. So the folders above the served one are searched too.
 */
function fileFor(url: string, folder: string): string {
  let path = new URL(url).pathname.replace(/\/$/, '/index.html');
  try {
    path = decodeURIComponent(path);
  } catch {
    return url;
  }
  for (let base = folder; ; base = dirname(base)) {
    const file = join(base, path);
    if (existsSync(file)) return isInside(process.cwd(), file) ? relative(process.cwd(), file) : file;
    if (base === dirname(base)) return path.slice(1);
  }
}
