import { clipExactly } from '../../../report/clip';
import { LIMITS } from '../../../report/limits';
import type { Argument, GpuObject, Value } from '../../../report/types';
import type { Call } from '../../model/call';
import { Tracked } from '../../model/objects';
import { describePicture } from '../../model/pictures';
import { Opaque, Picture } from '../../model/snapshot';
import { Array, Math, Number, Object, String, WeakMap } from '../../platform/builtins';
import { isObject } from '../../platform/realm';
import { locationOf } from '../../platform/trace';
import { flagNames } from '../../spec/flags';
import { PLAIN, type Shape } from '../../spec/shapes';
import { nameOf, type DeviceEntries } from './device-entries';
import type { Store } from './store';

/** Characters of all strings in one call's arguments. A limit for each level of nesting alone would multiply. */
const MOST_TEXT = 64 * 1024;

function stateOf(object: Tracked): GpuObject['state'] {
  if (object.created?.refused) return 'invalid';
  return object.destroyed ? 'destroyed' : 'valid';
}

/**
 * Writes arguments in the report's format, and the GPU objects in them into the record. Other objects are never
 * reported.
 */
export class ObjectEntries {
  private readonly entries = new WeakMap<Tracked, GpuObject>();

  constructor(
    private readonly store: Store,
    private readonly devices: DeviceEntries,
  ) {}

  idOf(object: Tracked): string {
    return `${this.store.source.id}:${object.type.replace(/^GPU/, '')}${object.number}`;
  }

  /**
   * Adds an object to the record, with the objects in its descriptor. Gives its id, or null when the record is full.
   */
  add(object: Tracked): string | null {
    const { store } = this;
    const id = this.idOf(object);
    if (store.record.objects.has(id)) return id;
    if (!store.hasRoom('objects')) return null;
    const { created } = object;
    const entry: GpuObject = {
      id,
      type: object.type,
      label: object.label,
      name: nameOf(object),
      device: this.devices.idOf(object.device),
      descriptor: null,
      state: stateOf(object),
      createdBy: created?.method.name ?? null,
      created: locationOf(created?.trace),
    };
    this.entries.set(object, entry);
    store.put('objects', entry);
    const described = created?.after ?? created;
    entry.descriptor = (described && this.describeArguments(described)[0]?.value) ?? null;
    const isDerived = object.type === 'GPUTextureView' || created?.method.spec.role === 'get-layout';
    const parent = isDerived && created?.target && this.add(created.target);
    if (parent) entry.parent = parent;
    return id;
  }

  /** Brings the record up to date after an object's label or state has changed. */
  refresh(object: Tracked): void {
    const { label, type } = object;
    const { store } = this;
    const entry = this.entries.get(object);
    if (entry && store.record.objects.has(entry.id)) {
      store.put('objects', Object.assign(entry, { label, state: stateOf(object) }));
    }
    const shader = type === 'GPUShaderModule' && store.record.shaders.get(this.idOf(object));
    if (shader) store.put('shaders', Object.assign(shader, { label }));
    const device = type === 'GPUDevice' && this.devices.entryOf(object.device);
    if (device) store.put('devices', Object.assign(device, { label }));
  }

  /** A member that is undefined is as good as left out, and is shown only `withUndefined`. */
  describeArguments({ method, args }: Call, withUndefined = false): Argument[] {
    const room = { left: MOST_TEXT, withUndefined };
    return args.slice(0, 8).map((value, index) => {
      const { name, shape } = method.parameter(index, args.length);
      return { name, value: this.describe(value, shape, room) };
    });
  }

  private describe(value: unknown, shape: Shape, room: { left: number; withUndefined: boolean }): Value {
    if ((room.left -= 16) < 0) return { $text: '…' };
    if (value instanceof Tracked) return this.add(value) ? { $object: this.idOf(value) } : { $text: nameOf(value) };
    if (value instanceof Picture) return { $text: `${clipExactly(value.text, 80)}(${describePicture(value.facts)})` };
    if (value instanceof Opaque) return { $text: clipExactly(value.text, LIMITS.label) };
    if (typeof value === 'string') {
      room.left -= Math.min(value.length, LIMITS.label);
      return clipExactly(value, LIMITS.label);
    }
    if (typeof value === 'number' && Number.isFinite(value)) {
      return shape.flags && Number.isInteger(value) && value > 0 ? { $text: flagNames(value, shape.flags) } : value + 0;
    }
    if (value === null || typeof value === 'boolean') return value;
    if (!isObject(value)) return { $text: clipExactly(String(value), LIMITS.label) };

    if (Array.isArray(value)) {
      const shown = value.length > LIMITS.items ? value.slice(0, LIMITS.items - 1) : value;
      const items = shown.map((item) => this.describe(item, shape.items ?? PLAIN, room));
      return shown === value ? items : [...items, { $text: `… ${value.length - shown.length} more` }];
    }
    // A member of the page's that starts with `$` would be read as one of the report's markers, such as `$text`.
    const members = Object.entries(value).filter(
      ([key, item]) => (item !== undefined || room.withUndefined) && !key.startsWith('$'),
    );
    return Object.fromEntries(
      members
        .slice(0, LIMITS.items)
        .map(([key, item]) => [
          clipExactly(key, 128),
          this.describe(item, shape.dictionary?.members.get(key) ?? PLAIN, room),
        ]),
    );
  }
}
