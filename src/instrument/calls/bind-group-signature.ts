/** All that a verdict on a bind group depends on, read without a copy of the descriptor. */
import { lookUp, Tracked } from '../objects';
import { Array, Math, Number, Object, Symbol } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { bufferTagOf } from '../tag';

/** Objects enter by type and number, so that a signature keeps nothing alive. */
export type Parts = (number | string | undefined)[];

/** The signature read last. There is one for all calls, so that reading allocates nothing. */
export const signature = { parts: [] as Parts, length: 0, key: 0 };

function start(): void {
  signature.length = signature.key = 0;
}

/** False for a resource that has been destroyed, or can expire: Firefox then refuses what it has accepted before. */
function add(binding: number, object: Tracked, offset: number | undefined, size: number | undefined): boolean {
  const resource = object.type === 'GPUTextureView' ? object.created?.target : object;
  if (!resource || resource.destroyed || resource.fromCanvas || object.type === 'GPUExternalTexture') return false;
  const { parts } = signature;
  let at = signature.length;
  parts[at++] = binding;
  parts[at++] = object.type;
  parts[at++] = object.number;
  parts[at++] = offset;
  parts[at++] = size;
  signature.length = at;
  // Small enough for engines to keep as an integer.
  signature.key = (Math.imul(signature.key + object.number, 8191) + (offset ?? 0) + 31 * (size ?? 0)) & 0x3fffffff;
  return true;
}

export function matches(parts: Parts): boolean {
  if (parts.length !== signature.length) return false;
  for (let at = 0; at < parts.length; at++) if (parts[at] !== signature.parts[at]) return false;
  return true;
}

const { getOwnPropertyDescriptor, hasOwn } = Object;

/** Undefined for a getter, which does not run. This is most of the cost, so each member is read at most once. */
export const own = (object: object, key: PropertyKey): unknown => getOwnPropertyDescriptor(object, key)?.value;

/** With more members than were read, one is a stray, and worth a closer look. */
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

/** Reads the page's own entries. False unless they are plain data and known objects, with no stray member. */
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

/** Reads the entries of a snapshot. False unless they are whole. */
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
