import type { Update } from '../protocol/messages';
import type { Device, GpuObject, Problem, Report, Scope, Shader, Source } from './types';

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
  return {
    format: 'webgpu-errors',
    version: 1,
    problems: all.flatMap((record) => [...record.problems.values()]).sort((a, b) => a.time - b.time),
    devices: all.flatMap((record) => [...record.devices.values()]),
    scopes: all.flatMap((record) => [...record.scopes.values()]),
    objects: all.flatMap((record) => [...record.objects.values()]),
    shaders: all.flatMap((record) => [...record.shaders.values()]),
    sources: all.map((record) => record.source),
  };
}
