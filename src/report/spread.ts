/** Words for where the occurrences of one entry were: on how many devices, and in which documents and workers. */
import type { FindById } from './collections';
import { SOURCE_NAMES, withoutQuery } from './names';
import { plural } from './plural';
import type { Problem, Source, SourceKind } from './types';

const SHOWN_SOURCES = 4;

/** Such as ` on 90 devices`. Empty for a single one. */
export function onDevices(problems: readonly Problem[], findSource: FindById<Source>): string {
  const { size } = new Set(problems.flatMap(({ device, devices }) => devices ?? device ?? []));
  // Past the limit on devices, a problem names none, and may stand for any number of them.
  const hasMore = problems.some(({ device, source }) => device === null && findSource(source)?.omitted?.devices);
  if (size > 0 && hasMore) return ` on more than ${plural(size, 'device')}`;
  return size > 1 ? ` on ${size} devices` : '';
}

/** A line for each kind and file, such as `3 workers, tile.js`. None if all were in the page itself. */
export function describeSources(sources: readonly Source[], path: (url: string) => string): string[] {
  if (sources.every(({ kind }) => kind === 'page')) return [];
  const groups = new Map<string, { kind: SourceKind; url: string; count: number }>();
  for (const { kind, url } of new Set(sources)) {
    const key = `${kind} ${url.startsWith('blob:') ? 'blob' : withoutQuery(url)}`;
    const group = groups.get(key) ?? { kind, url, count: 0 };
    groups.set(key, { ...group, count: group.count + 1 });
  }
  const all = [...groups.values()];
  const lines = all.slice(0, SHOWN_SOURCES).map(({ kind, url, count }) => {
    if (count === 1) return `${SOURCE_NAMES[kind]} ${path(url)}`;
    return `${plural(count, SOURCE_NAMES[kind])}, ${url.startsWith('blob:') ? 'from blobs' : path(withoutQuery(url))}`;
  });
  const rest = all.slice(SHOWN_SOURCES).reduce((sum, { count }) => sum + count, 0);
  return rest > 0 ? [...lines, `and ${rest} more`] : lines;
}
