/** Reads all that the verdict on a bind group's entries depends on, without copying them. */
import { lookUp, Tracked } from '../model/objects';
import { Array, Math, Number, Object, Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { bufferTagOf } from '../model/tag';

/** Five values for each entry. An object is given by its type and number, so that these keep nothing alive. */
export type Parts = (number | string | undefined)[];

/** The entries that were read last. One global serves all calls, so that reading allocates nothing. */
export const lastRead = { parts: [] as Parts, length: 0, hash: 0 };

function start(): void {
  lastRead.length = lastRead.hash = 0;
}

/**
 * Adds an entry. False for a resource that has been destroyed or can expire, since Firefox then refuses what it
 * accepted before.
 */
function add(binding: number, object: Tracked, offset: number | undefined, size: number | undefined): boolean {
  const resource = object.type === 'GPUTextureView' ? object.created?.target : object;
  if (!resource || resource.destroyed || resource.fromCanvas || object.type === 'GPUExternalTexture') return false;
  const { parts } = lastRead;
  let at = lastRead.length;
  parts[at++] = binding;
  parts[at++] = object.type;
  parts[at++] = object.number;
  parts[at++] = offset;
  parts[at++] = size;
  lastRead.length = at;
  // 30 bits, which JavaScript engines keep as a small integer.
  lastRead.hash = (Math.imul(lastRead.hash + object.number, 8191) + (offset ?? 0) + 31 * (size ?? 0)) & 0x3fffffff;
  return true;
}

export function matchesLastRead(parts: Parts): boolean {
  if (parts.length !== lastRead.length) return false;
  for (let at = 0; at < parts.length; at++) if (parts[at] !== lastRead.parts[at]) return false;
  return true;
}

const { getOwnPropertyDescriptor, hasOwn } = Object;

/**
 * An own data property. A getter is not run, and gives undefined. This is most of the cost, so each member is read only
 * once.
 */
export const own = (object: object, key: PropertyKey): unknown => getOwnPropertyDescriptor(object, key)?.value;

/** An object with more members than we have read has one that WebGPU ignores, which a rule should hear of. */
export function hasAtMost(members: number, object: object): boolean {
  let count = 0;
  // Unlike Object.keys, this allocates nothing.
  for (const key in object) if (key && ++count > members) return false;
  return true;
}

const isOptionalNumber = (value: unknown): value is number | undefined =>
  value === undefined || typeof value === 'number';

function addGiven(binding: number, resource: object): boolean {
  if (!('buffer' in resource)) {
    const object = lookUp(resource);
    return object !== undefined && add(binding, object, undefined, undefined);
  }
  const buffer = bufferTagOf(own(resource, 'buffer'));
  const hasOffset = 'offset' in resource;
  const hasSize = 'size' in resource;
  const offset = hasOffset ? own(resource, 'offset') : 0;
  const size = hasSize ? own(resource, 'size') : undefined;
  if (!buffer || typeof offset !== 'number' || (hasSize && typeof size !== 'number')) return false;
  return (
    add(binding, buffer, offset, size as number | undefined) &&
    hasAtMost(1 + Number(hasOffset) + Number(hasSize), resource)
  );
}

/** Reads the page's own entries. False unless they are plain data and known objects, with no unknown member. */
export function readGiven(entries: unknown): boolean {
  if (!Array.isArray(entries) || hasOwn(entries, Symbol.iterator)) return false;
  start();
  // The browser throws at a hole, so the length need not be read.
  for (let index = 0; index in entries; index++) {
    const entry = own(entries, index);
    // With both of its members present, nothing else in an entry matters.
    if (!isObject(entry)) return false;
    const binding = own(entry, 'binding');
    const resource = own(entry, 'resource');
    if (typeof binding !== 'number' || !isObject(resource) || !addGiven(binding, resource)) return false;
  }
  return true;
}

/** Reads our copy of the entries. False if one lacks a member, or has one of the wrong type. */
export function readCopied(entries: unknown): boolean {
  if (!Array.isArray(entries)) return false;
  start();
  for (const entry of entries as ({ binding?: unknown; resource?: unknown } | null | undefined)[]) {
    const { binding, resource } = entry ?? {};
    if (typeof binding !== 'number' || !isObject(resource)) return false;
    if (resource instanceof Tracked) {
      if (add(binding, resource, undefined, undefined)) continue;
      return false;
    }
    const { buffer, offset, size } = resource as Record<string, unknown>;
    if (!(buffer instanceof Tracked) || !isOptionalNumber(offset) || !isOptionalNumber(size)) return false;
    if (!add(binding, buffer, offset ?? 0, size)) return false;
  }
  return true;
}
