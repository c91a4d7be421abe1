import { LIMITS } from '../../report/limits';
import type { Argument, GpuObject, Value } from '../../report/types';
import type { Call } from '../calls/call';
import { Opaque } from '../calls/snapshot';
import { locationOf } from '../calls/trace';
import { PLAIN, type Shape } from '../idl/shapes';
import { Tracked } from '../objects';
import { Array, Math, Number, Object, String } from '../platform/builtins';
import { isObject, webgpuGlobal } from '../platform/realm';
import { store } from './store';

/** Characters of all strings in one call's arguments; nested limits alone would multiply. */
const MOST_TEXT = 64 * 1024;

export function nameOf(object: Tracked): string {
  return `${object.type.replace(/^GPU/, '')} #${object.number}`;
}

export function idOf(object: Tracked): string {
  return `${store().source.id}:${object.type.replace(/^GPU/, '')}${object.number}`;
}

export function clip(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
}

function flagNames(mask: number, namespace: string): string {
  const bits = Object.entries(webgpuGlobal<object>(namespace) ?? {});
  const names: string[] = [];
  let rest = mask;
  for (const [name, bit] of bits as [string, number][]) {
    if ((rest & bit) !== bit) continue;
    names.push(name);
    rest &= ~bit;
  }
  if (rest !== 0) names.push(`0x${(rest >>> 0).toString(16)}`);
  return names.join(' | ');
}

function describe(value: unknown, shape: Shape, room: { left: number }): Value {
  if ((room.left -= 16) < 0) return { $text: '…' };
  if (value instanceof Tracked) return refer(value) ? { $object: idOf(value) } : { $text: nameOf(value) };
  if (value instanceof Opaque) return { $text: clip(value.text, LIMITS.label) };
  if (typeof value === 'string') {
    room.left -= Math.min(value.length, LIMITS.label);
    return clip(value, LIMITS.label);
  }
  if (typeof value === 'number' && Number.isFinite(value)) {
    return shape.flags && Number.isInteger(value) && value > 0 ? { $text: flagNames(value, shape.flags) } : value + 0;
  }
  if (value === null || typeof value === 'boolean') return value;
  if (!isObject(value)) return { $text: clip(String(value), LIMITS.label) };

  if (Array.isArray(value)) {
    const shown = value.length > LIMITS.items ? value.slice(0, LIMITS.items - 1) : value;
    const items = shown.map((item) => describe(item, shape.items ?? PLAIN, room));
    return shown === value ? items : [...items, { $text: `… ${value.length - shown.length} more` }];
  }
  // A `$` would make the page's member read as one of our markers.
  const members = Object.entries(value).filter(([key, item]) => item !== undefined && !key.startsWith('$'));
  return Object.fromEntries(
    members
      .slice(0, LIMITS.items)
      .map(([key, item]) => [clip(key, 128), describe(item, shape.dictionary?.members.get(key) ?? PLAIN, room)]),
  );
}

/** Also puts the objects that they name on record. */
export function describeArguments({ method, args }: Call): Argument[] {
  const room = { left: MOST_TEXT };
  return args.slice(0, 8).map((value, index) => {
    const { name, shape } = method.parameter(index, args.length);
    return { name, value: describe(value, shape, room) };
  });
}

function stateOf(object: Tracked): GpuObject['state'] {
  if (object.created?.refused) return 'invalid';
  return object.destroyed ? 'destroyed' : 'valid';
}

/** Puts an object on record, with those in its descriptor, and gives its id; null when the record is full. */
export function refer(object: Tracked): string | null {
  const id = idOf(object);
  if (store().record.objects.has(id)) return id;
  if (!store().hasRoom('objects')) return null;
  const { created } = object;
  const entry: GpuObject = {
    id,
    type: object.type,
    label: object.label,
    name: nameOf(object),
    device: object.device?.id ?? null,
    descriptor: null,
    state: stateOf(object),
    createdBy: created?.method.name ?? null,
    created: locationOf(created?.trace),
  };
  store().put('objects', (object.reported = entry));
  const described = created?.after ?? created;
  entry.descriptor = (described && describeArguments(described)[0]?.value) ?? null;
  return id;
}

/** Brings the record up to date after an object's label or state has changed. */
export function refresh(object: Tracked): void {
  const { label, reported, type } = object;
  const { record } = store();
  if (reported && record.objects.has(reported.id)) {
    store().put('objects', Object.assign(reported, { label, state: stateOf(object) }));
  }
  const shader = type === 'GPUShaderModule' && record.shaders.get(idOf(object));
  if (shader) store().put('shaders', Object.assign(shader, { label }));
  const device = type === 'GPUDevice' && object.device?.entry;
  if (device) store().put('devices', Object.assign(device, { label }));
}
