import type { Device, GpuObject, Problem, Report, Scope, Shader, Source } from './types';

/**
 * What changed in one source's record. Entries are whole and replace those with the same id, so an update that
 * arrives twice changes nothing, and a reader that missed some catches up by asking for all of them again.
 */
export interface Update {
  source: Source;
  /** The record was cleared: forget this source's entries before applying these. */
  reset: boolean;
  problems: Problem[];
  devices: Device[];
  scopes: Scope[];
  objects: GpuObject[];
  shaders: Shader[];
}

/** The entries of one source, by id. */
export interface SourceRecord {
  source: Source;
  problems: Map<string, Problem>;
  devices: Map<string, Device>;
  scopes: Map<string, Scope>;
  objects: Map<string, GpuObject>;
  shaders: Map<string, Shader>;
}

/** By source id. */
export type Records = Map<string, SourceRecord>;

export const COLLECTIONS = ['devices', 'scopes', 'objects', 'shaders', 'problems'] as const;

export type Collection = (typeof COLLECTIONS)[number];

export function emptyRecord(source: Source): SourceRecord {
  return { source, problems: new Map(), devices: new Map(), scopes: new Map(), objects: new Map(), shaders: new Map() };
}

/** Changes `records` in place: copying ten thousand problems for each update would cost more than drawing them. */
export function applyUpdate(records: Records, update: Update): void {
  const known = update.reset ? undefined : records.get(update.source.id);
  const record = known ?? emptyRecord(update.source);
  record.source = update.source;
  records.set(update.source.id, record);
  for (const collection of COLLECTIONS) {
    const entries: Map<string, { id: string }> = record[collection];
    for (const entry of update[collection]) entries.set(entry.id, entry);
  }
}

export function toReport(records: Iterable<SourceRecord>): Report {
  const all = [...records];
  // Plain loops, because this also runs in the page. If the page has broken an array method and so caused faults, the
  // report that says so must not depend on that method.
  function entries<T>(pick: (record: SourceRecord) => Map<string, T>): T[] {
    const found: T[] = [];
    for (const record of all) for (const entry of pick(record).values()) found.push(entry);
    return found;
  }
  return {
    format: 'webgpu-errors',
    version: 1,
    problems: entries((record) => record.problems).sort((a, b) => a.time - b.time),
    devices: entries((record) => record.devices),
    scopes: entries((record) => record.scopes),
    objects: entries((record) => record.objects),
    shaders: entries((record) => record.shaders),
    sources: all.map((record) => record.source),
  };
}
