import type { SourceMapper } from '../../report/source-maps';
import type { Report } from '../../report/types';

/** What differs between Vitest's browser mode and Node. */
export interface Host {
  /** Gives a report's locations the URLs under which `createMapper`'s mapper finds their scripts. */
  withUrls(report: Report): Report;
  createMapper(): SourceMapper;
  /** What to do if there is no adapter. */
  adapterHint: string;
}

interface WorkerState {
  config?: { root?: string };
  evaluatedModules?: { getModuleById(id: string): { meta?: { code?: string } } | undefined };
}

/** Vitest has no public way to these from a setup file. Without them, paths are longer and Node's lines are not mapped. */
export const workerState = (): WorkerState =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__ ?? {};

/** The path from the project's folder, for a file of it. Any other URL stays as it is. */
export function shownPath(url: string): string {
  if (!URL.canParse(url)) return url;
  const { origin, protocol, pathname } = new URL(url);
  if (protocol !== 'file:' && origin !== globalThis.location?.origin) return url;
  // Vite serves a file under its path from the project's folder, or under its whole path, with or without `/@fs`.
  const path = decoded(pathname).replace(/^\/@fs/, '');
  const root = `/${workerState().config?.root ?? ''}/`.replace(/\/+/g, '/');
  if (root !== '/' && path.startsWith(root)) return path.slice(root.length);
  return protocol === 'file:' || pathname.startsWith('/@fs/') ? path.replace(/^\/(?=\w:)/, '') : path.slice(1);
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
