/**
 * Reads the page's own descriptor of a bind group, without copying it or running a getter. Both readers give null unless
 * it is plain data and known objects, with no unknown member.
 */
import type { Bindings } from '../model/bindings';
import { lookUp } from '../model/objects';
import { bufferTagOf } from '../model/tag';
import { Array, Number, Object, Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';

const { getOwnPropertyDescriptor, hasOwn } = Object;

/**
 * An own data property. A getter is not run, and gives undefined. This is most of the cost, so each member is read only
 * once.
 */
const own = (object: object, key: PropertyKey): unknown => getOwnPropertyDescriptor(object, key)?.value;

/** An object with more members than we have read has one that WebGPU ignores, which a rule should hear of. */
function hasAtMost(members: number, object: object): boolean {
  let count = 0;
  // Unlike Object.keys, this allocates nothing.
  for (const key in object) if (key && ++count > members) return false;
  return true;
}

function addEntry(bindings: Bindings, binding: number, resource: object): boolean {
  if (!('buffer' in resource)) {
    const object = lookUp(resource);
    return object !== undefined && bindings.push(binding, object, null, undefined) > 0;
  }
  const buffer = bufferTagOf(own(resource, 'buffer'));
  const hasOffset = 'offset' in resource;
  const hasSize = 'size' in resource;
  const offset = hasOffset ? own(resource, 'offset') : undefined;
  const size = hasSize ? own(resource, 'size') : undefined;
  if (!buffer || (hasOffset && typeof offset !== 'number') || (hasSize && typeof size !== 'number')) return false;
  bindings.push(binding, buffer, offset as number | undefined, size as number | undefined);
  return hasAtMost(1 + Number(hasOffset) + Number(hasSize), resource);
}

/** Undefined if it has no label. */
export function readLabel(descriptor: unknown): string | undefined | null {
  try {
    if (!isObject(descriptor)) return null;
    if (!('label' in descriptor)) return hasAtMost(2, descriptor) ? undefined : null;
    const label = own(descriptor, 'label');
    return typeof label === 'string' && hasAtMost(3, descriptor) ? label : null;
  } catch {
    // A Proxy's trap has thrown, so the call does without the shortcut.
    return null;
  }
}

export function readBindings(descriptor: object): Bindings | null {
  try {
    const layout = lookUp(own(descriptor, 'layout'));
    const entries = own(descriptor, 'entries');
    if (!layout || !Array.isArray(entries) || hasOwn(entries, Symbol.iterator)) return null;
    const bindings: Bindings = [layout];
    // The browser throws at a hole, so the length need not be read.
    for (let index = 0; index in entries; index++) {
      const entry = own(entries, index);
      // With both of its members present, nothing else in an entry matters.
      if (!isObject(entry)) return null;
      const binding = own(entry, 'binding');
      const resource = own(entry, 'resource');
      if (typeof binding !== 'number' || !isObject(resource) || !addEntry(bindings, binding, resource)) return null;
    }
    return bindings;
  } catch {
    // As in `readLabel`.
    return null;
  }
}
