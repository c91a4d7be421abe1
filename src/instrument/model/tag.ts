import type { Tracked } from './objects';
import { WeakMap } from '../platform/builtins';
import { FieldHost } from '../platform/per-object';
import { isObject } from '../platform/realm';
import type { LazyTracked } from './lazy-tracked';

type Known = Tracked | LazyTracked;

/**
 * Ties a `Tracked` to its GPU object. No script can see a private field, not even by reflection, and it costs the
 * garbage collector far less than a WeakMap does on a page that makes hundreds of objects a frame.
 */
class Tag extends FieldHost {
  #webgpuErrors: Known;

  constructor(object: object, known: Known) {
    super(object);
    this.#webgpuErrors = known;
  }

  static read(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  /**
   * A copy of `read` on purpose: JavaScript engines optimise a function for the objects it has seen, and this one sees
   * only buffers. The same goes for the next two.
   */
  static readBuffer(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readPipeline(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readBindGroup(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }
}

/**
 * Holds the tag of an object that cannot take the field: one that is tagged a second time, or that the page has frozen.
 */
let fallback: WeakMap<object, Known> | undefined;

export function tag(object: object, known: Known): void {
  try {
    new Tag(object, known);
  } catch {
    // See `fallback`.
    (fallback ??= new WeakMap()).set(object, known);
  }
}

export function tagOf(value: unknown): Known | undefined {
  return isObject(value) ? (fallback?.get(value) ?? Tag.read(value)) : undefined;
}

/**
 * A faster look-up for the hot path, where a buffer is expected. It may miss one, which only costs the caller its
 * shortcut.
 */
export function bufferTagOf(value: unknown): Tracked | undefined {
  const known = isObject(value) ? (Tag.readBuffer(value) as Partial<Tracked> | undefined) : undefined;
  return known?.type === 'GPUBuffer' ? (known as Tracked) : undefined;
}

/** The same where a bind group is expected. */
export function bindGroupTagOf(value: unknown): Known | undefined {
  return isObject(value) ? Tag.readBindGroup(value) : undefined;
}

/** The same where a pipeline is expected. */
export function pipelineTagOf(value: unknown): Known | undefined {
  return isObject(value) ? Tag.readPipeline(value) : undefined;
}
