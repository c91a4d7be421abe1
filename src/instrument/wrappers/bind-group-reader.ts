/**
 * Reads the page's descriptor of a bind group in the way that the browser does: each member once, in the same order. The
 * browser then gets our copy, so a getter or a Proxy cannot tell. That costs a fraction of what `snapshot` does to stay
 * clear of them. Whatever is not as expected goes into the copy unread.
 */
import { isOptionalNumber, SLOTS_PER_ENTRY, type Bindings } from '../model/bindings';
import { lookUp, Tracked } from '../model/objects';
import { bindingTagOf, bufferTagOf } from '../model/tag';
import { Array, Symbol } from '../platform/builtins';
import { isObject, isPlainList } from '../platform/realm';

type Members = Record<string, unknown>;

/** The default of `maxBindingsPerBindGroup`. A longer list is left to the general wrapper. */
const MOST_ENTRIES = 1_000;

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

/** Gives the copy of an entry, and writes its slots from `at` on. Unless it is as expected, `read` loses its bindings. */
function readEntry(entry: unknown, read: ReadGroup, at: number): unknown {
  const { bindings } = read;
  read.bindings = null;
  if (!bindings || !isObject(entry) || !hasOnly(entry, 'binding', 'resource', 'resource')) return entry;
  const { binding, resource } = entry as Members;
  if (typeof binding !== 'number' || !isObject(resource)) return { binding, resource };
  bindings[at] = binding;
  if (!('buffer' in resource)) {
    if ((bindings[at + 1] = lookUp(resource))) read.bindings = bindings;
    bindings[at + 2] = null;
    bindings[at + 3] = undefined;
    return { binding, resource };
  }
  // A GPU object on which the page has put a `buffer` of its own is still not a dictionary.
  if (Symbol.toStringTag in resource || !hasOnly(resource, 'buffer', 'offset', 'size')) return { binding, resource };
  const { buffer, offset, size } = resource as Members;
  if ((bindings[at + 1] = bufferTagOf(buffer)) && isOptionalNumber(offset) && isOptionalNumber(size)) {
    bindings[at + 2] = offset;
    bindings[at + 3] = size;
    read.bindings = bindings;
  }
  return { binding, resource: { buffer, offset, size } };
}

function readEntries(entries: unknown[], read: ReadGroup): unknown[] {
  const { length } = entries;
  if (length > MOST_ENTRIES) return entries;
  // Both are made at their full size, since an array that grows is copied and keeps room for more.
  const copies = new Array<unknown>(length);
  read.bindings = new Array<Bindings[0]>(1 + SLOTS_PER_ENTRY * length);
  let count = 0;
  // The browser reads the length again after each entry, and a getter may have changed it.
  for (let end = length; count < end; end = entries.length) {
    copies[count] = readEntry(entries[count], read, 1 + SLOTS_PER_ENTRY * count);
    count++;
  }
  if (count === length) return copies;
  read.bindings = null;
  return copies.slice(0, count);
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
  const read: ReadGroup = { copy, bindings: null };
  if ((label === undefined || typeof label === 'string') && isPlainList(entries))
    copy.entries = readEntries(entries, read);
  const layout = bindingTagOf((copy.layout = descriptor.layout));
  if (layout instanceof Tracked && layout.pattern && read.bindings) read.bindings[0] = layout;
  else read.bindings = null;
  return read;
}
