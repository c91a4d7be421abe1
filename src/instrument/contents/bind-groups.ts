/** What a bind group holds at each binding. */
import { argumentsOf, descriptorOf } from '../model/descriptors';
import { Tracked } from '../model/objects';
import type { Bound } from '../model/passes';
import { Array, Map, Number } from '../platform/builtins';
import { memoize } from '../platform/per-object';

export interface Entry {
  object: Tracked;
  /** For a buffer, its range before any dynamic offset. */
  offset: number;
  size: number;
  /** Which of the dynamic offsets is its own, or -1. */
  dynamic: number;
}

const dynamicBindingsOf = memoize((layout: Tracked): number[] | null => {
  if (!layout.created) return null;
  // A layout that a pipeline has made has no descriptor, and no dynamic offsets either.
  const entries = descriptorOf(layout, 'GPUBindGroupLayout')?.entries ?? [];
  return entries.flatMap(({ binding, buffer }) => (buffer?.hasDynamicOffset ? binding : [])).sort((a, b) => a - b);
});

/** By binding. Null for a group or a layout that is older than the recording. */
export const entriesOf = memoize((group: Tracked): Map<number, Entry> | null => {
  const { layout, entries: given } = group.descriptor<{ layout: unknown; entries: GPUBindGroupEntry[] }>();
  const dynamic = layout instanceof Tracked && dynamicBindingsOf(layout);
  if (!dynamic || !given) return null;
  const entries = new Map<number, Entry>();
  for (const { binding, resource } of given) {
    const range = (resource instanceof Tracked ? { buffer: resource } : resource) as Partial<Entry> & {
      buffer: unknown;
    };
    const { buffer: object, offset = 0 } = range;
    if (!(object instanceof Tracked) || typeof offset !== 'number') return null;
    entries.set(binding, {
      object,
      offset,
      size: Number(range.size ?? object.size - offset),
      dynamic: dynamic.indexOf(binding),
    });
  }
  return entries;
});

/** Where an entry's range starts when its group is bound by this call. */
export function startOf({ offset, dynamic }: Entry, { call }: Bound): number {
  if (dynamic < 0) return offset;
  const offsets = Array.isArray(call.args[2]) ? call.args[2] : argumentsOf(call).dynamicOffsets;
  return offset + Number((offsets as unknown[])[dynamic]);
}
