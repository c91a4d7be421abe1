/** A bind group's descriptor as one flat array, which costs far less to make and to keep than a copy of it. */
import { Array } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { Tracked } from './objects';

/**
 * The layout, then for each entry its binding, object, offset and size. A member that was left out is undefined, and the
 * offset is null where the object itself is the resource.
 */
export type Bindings = (Tracked | number | null | undefined)[];

export const SLOTS_PER_ENTRY = 4;

export const isOptionalNumber = (value: unknown): value is number | undefined =>
  value === undefined || typeof value === 'number';

/** From our copy of a descriptor. Null if it lacks a member, or has one of the wrong type. */
export function toBindings(descriptor: unknown): Bindings | null {
  const { layout, entries } = (descriptor ?? {}) as Record<string, unknown>;
  if (!(layout instanceof Tracked) || !Array.isArray(entries)) return null;
  const bindings: Bindings = [layout];
  for (const entry of entries as unknown[]) {
    const { binding, resource } = (entry ?? {}) as Record<string, unknown>;
    if (typeof binding !== 'number' || !isObject(resource)) return null;
    if (resource instanceof Tracked) {
      bindings.push(binding, resource, null, undefined);
      continue;
    }
    const { buffer, offset, size } = resource as Record<string, unknown>;
    if (!(buffer instanceof Tracked) || !isOptionalNumber(offset) || !isOptionalNumber(size)) return null;
    bindings.push(binding, buffer, offset, size);
  }
  return bindings;
}

export function toDescriptor(bindings: Bindings, label: unknown): object {
  const entries: object[] = [];
  for (let at = 1; at < bindings.length; at += SLOTS_PER_ENTRY) {
    const [binding, object, offset, size] = bindings.slice(at, at + SLOTS_PER_ENTRY);
    const range = { ...(offset !== undefined && { offset }), ...(size !== undefined && { size }) };
    entries.push({ binding, resource: offset === null ? object : { buffer: object, ...range } });
  }
  return { ...(label !== undefined && { label }), layout: bindings[0], entries };
}
