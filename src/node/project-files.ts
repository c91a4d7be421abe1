/** Finds the files of the user's project that stand behind the URLs in a report. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { projectPathOf } from '../report/source-maps/webpack';

const LOOPBACK = /^https?:\/\/(?:[\w.-]+\.)?(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?\//;
const MAX_FILE_BYTES = 8 * 1_048_576;

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Null if its escapes are broken. */
export function decodePath(path: string): string | null {
  try {
    return decodeURIComponent(path);
  } catch {
    return null;
  }
}

export const isFile = (path: string): boolean => !path.includes('\0') && existsSync(path) && statSync(path).isFile();

/** The path that an editor started in the current folder opens. */
export const shownPath = (file: string): string =>
  isInside(process.cwd(), file) ? relative(process.cwd(), file) : file;

/** Where a URL of webpack's, or of a dev server on this machine, would have its file below the project's folder. */
function pathInProject(url: string): string | null {
  if (!LOOPBACK.test(url) || !URL.canParse(url)) return projectPathOf(url);
  const path = decodePath(new URL(url).pathname.replace(/\/$/, '/index.html'));
  // Vite serves a file outside its root under the whole of its path.
  return path?.startsWith('/@fs/') ? path.replace(/^\/@fs(\/(?=\w:))?/, '') : (path?.slice(1) ?? null);
}

export const withAncestors = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...withAncestors(dirname(folder))];

/** Tries each folder in turn. Dev servers also serve what is in `public`. Null if none has the file. */
export function findFile(url: string, folders: readonly string[]): string | null {
  const path = pathInProject(url);
  if (path === null) return null;
  // Packages may be installed above the project, as in a workspace.
  const searched = path.includes('node_modules/') ? folders.flatMap(withAncestors) : folders;
  return searched.flatMap((folder) => [resolve(folder, path), join(folder, 'public', path)]).find(isFile) ?? null;
}

/** `path` is without escapes. */
export const withPath = (url: string, path: string): string =>
  new URL(new URL(url).origin + encodeURI(path).replace(/[?#]/g, encodeURIComponent)).href;

/** The project's file behind a URL of a dev server, which may serve the project under the folder of its `page`. */
export function findBehindServer(url: string, page: string, project: string[], given?: string): string | null {
  const { origin, pathname } = new URL(page);
  const path = url.startsWith(`${origin}/`) ? decodePath(new URL(url).pathname) : null;
  const base = given ?? decodePath(pathname.replace(/[^/]*\.[^/]*$/, '').replace(/\/?$/, '/')) ?? '/';
  if (!path?.startsWith(base)) return findFile(url, project);
  const rest = path.slice(base.length);
  const underBase = (): string | null => findFile(withPath(url, `/${rest}`), project);
  if (given !== undefined) return underBase() ?? findFile(url, project);
  // A bare `main.js` in the project's folder could be any file of that name, so a guess needs a folder to agree too.
  return findFile(url, project) ?? (rest.includes('/') ? underBase() : null);
}

/** How to show a URL, given its file if that was found. */
export const pathFor = (url: string, file: string | null): string =>
  file === null ? (projectPathOf(url) ?? url) : shownPath(file);

/** The page chooses the file, so only one within `folders` is read, and none in a hidden folder. */
export function readProjectFile(file: string | null, folders: readonly string[]): string | null {
  const folder = folders.find((each) => file !== null && isInside(each, file));
  if (file === null || folder === undefined || /(^|[/\\])\./.test(relative(folder, file))) return null;
  try {
    return statSync(file).size > MAX_FILE_BYTES ? null : readFileSync(file, 'utf8');
  } catch {
    return null;
  }
}
