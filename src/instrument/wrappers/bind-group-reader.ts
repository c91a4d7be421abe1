/**
 * Reads the page's descriptor of a bind group in the way that the browser does: each member once, in the same order. The
 * browser then gets our copy, so a getter or a Proxy cannot tell. That costs a fraction of what `snapshot` does to stay
 * clear of them. Whatever is not as expected goes into the copy unread.
 */
import { isOptionalNumber, type Bindings } from '../model/bindings';
import { lookUp } from '../model/objects';
import { bufferTagOf, tagOf } from '../model/tag';
import { Array, Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';

type Members = Record<string, unknown>;

export interface ReadGroup {
  copy: Members;
  /** Null unless the descriptor has only numbers, known objects and a label that is text. */
  bindings: Bindings | null;
}

/** A copy would lose any other member, which a later browser or a rule may want. Unlike Object.keys, this allocates nothing. */
function hasOnly(object: object, first: string, second: string, third: string): boolean {
  for (const key in object) if (key !== first && key !== second && key !== third) return false;
  return true;
}

/** Gives the copy of an entry. Unless it is as expected, `read` loses its bindings. */
function readEntry(entry: unknown, read: ReadGroup): unknown {
  const { bindings } = read;
  read.bindings = null;
  if (!bindings || !isObject(entry) || !hasOnly(entry, 'binding', 'resource', 'resource')) return entry;
  const { binding, resource } = entry as Members;
  if (typeof binding !== 'number' || !isObject(resource)) return { binding, resource };
  const at = bindings.length;
  if (!('buffer' in resource)) {
    const object = lookUp(resource);
    if (object) read.bindings = bindings;
    bindings.push(binding, object, null, undefined);
    return { binding, resource };
  }
  // A GPU object on which the page has put a `buffer` of its own is still not a dictionary.
  if (Symbol.toStringTag in resource || !hasOnly(resource, 'buffer', 'offset', 'size')) return { binding, resource };
  const { buffer, offset, size } = resource as Members;
  const tracked = bufferTagOf(buffer);
  if (tracked && isOptionalNumber(offset) && isOptionalNumber(size)) {
    bindings[at] = binding;
    bindings[at + 1] = tracked;
    bindings[at + 2] = offset;
    bindings[at + 3] = size;
    read.bindings = bindings;
  }
  return { binding, resource: { buffer, offset, size } };
}

/** Whether `readGroup` can take this argument. It runs no getter. */
export function isReadable(descriptor: unknown): descriptor is Members {
  try {
    return isObject(descriptor) && hasOnly(descriptor, 'label', 'layout', 'entries');
  } catch {
    // A Proxy's trap has thrown, which the browser would not have run.
    return false;
  }
}

/** It throws what a getter throws, as the browser's call would have. */
export function readGroup(descriptor: Members): ReadGroup {
  const { label, entries } = descriptor;
  const copy = { label, layout: undefined as unknown, entries };
  const isPlain = (label === undefined || typeof label === 'string') && Array.isArray(entries);
  const read: ReadGroup = { copy, bindings: isPlain ? [null] : null };
  if (isPlain) {
    const copies: unknown[] = (copy.entries = []);
    for (const entry of entries as unknown[]) copies.push(readEntry(entry, read));
  }
  const layout = tagOf((copy.layout = descriptor.layout));
  if (layout?.pattern && read.bindings) read.bindings[0] = layout;
  else read.bindings = null;
  return read;
}
