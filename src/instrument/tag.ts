import type { Tracked } from './objects';
import { WeakMap } from './platform/builtins';
import { isObject } from './platform/realm';
import type { Sketch } from './sketch';

type Known = Tracked | Sketch;

/** A constructor that returns its argument lets a subclass put its private fields on any object. */
class Identity {
  constructor(object: object) {
    return object;
  }
}

/**
 * Ties a record to a GPU object. No script can see a private field, not even by reflection, and it costs the garbage
 * collector far less than a WeakMap does on a page that makes hundreds of objects a frame.
 */
class Tag extends Identity {
  #webgpuErrors: Known;

  constructor(object: object, record: Known) {
    super(object);
    this.#webgpuErrors = record;
  }

  static read(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  /** The same again. Engines speed up a read by what it has met before, and this one meets only buffers. */
  static readBuffer(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }
}

/** For an object that is tagged a second time, or that the page has frozen in an engine that then refuses fields. */
let exceptions: WeakMap<object, Known> | undefined;

export function tag(object: object, record: Known): void {
  try {
    new Tag(object, record);
  } catch {
    // See `exceptions`.
    (exceptions ??= new WeakMap()).set(object, record);
  }
}

export function tagOf(value: unknown): Known | undefined {
  return isObject(value) ? (exceptions?.get(value) ?? Tag.read(value)) : undefined;
}

/** For shortcuts, where a buffer is expected and a miss only costs time. */
export function bufferTagOf(value: unknown): Tracked | undefined {
  const known = isObject(value) ? (Tag.readBuffer(value) as Partial<Tracked> | undefined) : undefined;
  return known?.type === 'GPUBuffer' ? (known as Tracked) : undefined;
}
