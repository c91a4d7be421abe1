/**
 * Ties what we know about a GPU object to that object. No script can see a private field, not even by reflection, and it
 * costs the garbage collector far less than a WeakMap does on a page that makes hundreds of objects a frame.
 *
 * The copies in this file are on purpose. JavaScript engines optimise a function for the kinds of object that it has seen,
 * and give up after a few. So each kind that the hot path meets has a function to itself.
 */
import type { Tracked } from './objects';
import { WeakMap } from '../platform/builtins';
import { FieldHost } from '../platform/per-object';
import { isObject } from '../platform/realm';
import type { LazyTracked } from './lazy-tracked';

type Known = Tracked | LazyTracked;

class Tag extends FieldHost {
  #webgpuErrors: Known;

  constructor(object: object, known: Known) {
    super(object);
    this.#webgpuErrors = known;
  }

  static read(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readBuffer(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readPipeline(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readDevice(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }
}

/** For bind groups and their layouts, of which a compute page makes one for each kernel. */
class BindingTag extends FieldHost {
  #webgpuErrors: Known;

  constructor(object: object, known: Known) {
    super(object);
    this.#webgpuErrors = known;
  }

  static read(object: object): Known | undefined {
    return #webgpuErrors in object ? object.#webgpuErrors : undefined;
  }

  static readBinding(object: object): Known | undefined {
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
    (fallback ??= new WeakMap()).set(object, known);
  }
}

/** For a bind group or a layout. */
export function tagBinding(object: object, known: Known): void {
  try {
    new BindingTag(object, known);
  } catch {
    (fallback ??= new WeakMap()).set(object, known);
  }
}

export function tagOf(value: unknown): Known | undefined {
  return isObject(value) ? (fallback?.get(value) ?? Tag.read(value) ?? BindingTag.read(value)) : undefined;
}

/** A faster look-up where a buffer is expected. It may miss one, which only costs the caller its shortcut. */
export function bufferTagOf(value: unknown): Tracked | undefined {
  const known = isObject(value) ? (Tag.readBuffer(value) as Partial<Tracked> | undefined) : undefined;
  return known?.type === 'GPUBuffer' ? (known as Tracked) : undefined;
}

/** The same where a bind group or a layout is expected. */
export function bindingTagOf(value: unknown): Known | undefined {
  return isObject(value) ? (fallback?.get(value) ?? BindingTag.readBinding(value)) : undefined;
}

/** The same where a pipeline is expected. */
export function pipelineTagOf(value: unknown): Known | undefined {
  return isObject(value) ? Tag.readPipeline(value) : undefined;
}

/** The same where a device is expected. */
export function deviceTagOf(value: unknown): Tracked | undefined {
  const known = isObject(value) ? (Tag.readDevice(value) as Partial<Tracked> | undefined) : undefined;
  return known?.type === 'GPUDevice' ? (known as Tracked) : undefined;
}
