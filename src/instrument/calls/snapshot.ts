import { PLAIN, type Dictionary, type Shape } from '../idl/shapes';
import { identify, lookUp, Tracked } from '../objects';
import { Array, ArrayBuffer, Map, Object, String, Symbol, WeakMap } from '../platform/builtins';
import { interfaceOf, isObject } from '../platform/realm';
import type { Method } from './method';

/** Stands for something that we show but must not keep, such as a typed array. */
export class Opaque {
  constructor(readonly text: string) {}
}

/** Stands for the data of setBindGroup or setImmediates. The page may pass a whole heap, so only what is read is kept. */
export class DataSlice extends Opaque {
  constructor(
    text: string,
    readonly values: ArrayBufferView | ArrayBuffer,
  ) {
    super(text);
  }

  /** Logged arguments as the browser must get them. The argument after the data is where reading starts. */
  static unpack(args: unknown[]): unknown[] {
    // It is the second argument of setImmediates, and the third of setBindGroup.
    const at = args[1] instanceof DataSlice ? 1 : args[2] instanceof DataSlice ? 2 : -1;
    if (at < 0) return args;
    return args.map((value, index) => (index === at ? (value as DataSlice).values : index === at + 1 ? 0 : value));
  }
}

/** A member that WebGPU does not read, with the copy of the dictionary that holds it. */
export interface Stray {
  dictionary: Dictionary;
  key: string;
  copy: Members;
}

export interface Snapshot {
  copies: unknown[];
  /** What the browser is given: the page's own arguments, unless reading one has effects. */
  forwarded: unknown[];
  strays: Stray[] | null;
}

type Members = Record<string, unknown>;

/** What becomes of an object that is neither a dictionary nor a sequence. */
export type Keep = (value: object) => unknown;

/** For a log, which needs the real objects to replay. */
export const keepReal: Keep = (value) => value;

export function isData(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

/** Of a view whose memory is gone, as Wasm's is when it has grown, this is 0. A DataView would throw. */
export function byteLengthOf(data: ArrayBufferView | ArrayBuffer): number {
  try {
    return data.byteLength;
  } catch {
    return 0;
  }
}

/** Such as `Float32Array(16)`. */
export function nameData(data: ArrayBufferView | ArrayBuffer): string {
  return `${interfaceOf(data)}(${(data as Uint8Array).length ?? byteLengthOf(data)})`;
}

export const keepTracked: Keep = (value) => {
  if (value instanceof Tracked || value instanceof Opaque) return value;
  if (isData(value)) return new Opaque(nameData(value));
  return identify(value) ?? new Opaque(String(Object.getPrototypeOf(value)?.constructor?.name ?? 'object'));
};

/** Thrown when a value cannot be copied without running the page's code. */
const HAS_EFFECTS = Symbol();

function dataOf(object: object, key: PropertyKey): unknown {
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (property?.get) throw HAS_EFFECTS;
  return property?.value;
}

const inheritsMembers = new WeakMap<object, Map<Dictionary, boolean>>();

/** Engines build descriptors from classes, and a class may have a member as a getter. */
function inherits(prototype: object, dictionary: Dictionary): boolean {
  const known = inheritsMembers.get(prototype) ?? inheritsMembers.set(prototype, new Map()).get(prototype)!;
  if (!known.has(dictionary)) {
    known.set(
      dictionary,
      [...dictionary.members.keys()].some((key) => key in prototype),
    );
  }
  return known.get(dictionary)!;
}

/**
 * Copies arguments, guided by the IDL, because pages reuse and change their descriptors. Plain data is read through
 * property descriptors, which runs no getter and no `get` trap. An argument with a getter or an iterator in it is
 * instead handed over behind a stand-in, and copied as the browser reads it: once, and in the browser's order.
 */
class Copier {
  strays: Stray[] | null = null;

  constructor(private readonly keep: Keep) {}

  copy(value: unknown, shape: Shape): unknown {
    if (!isObject(value)) return typeof value === 'function' ? this.keep(value) : value;
    if (shape === PLAIN) return this.keep(value);
    if (shape.items && Array.isArray(value)) return this.copyArray(value, shape.items);
    if (shape.items && Symbol.iterator in value) {
      if (ArrayBuffer.isView(value)) return Array.from(value as Uint32Array);
      throw HAS_EFFECTS;
    }
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype && prototype !== Object.prototype) {
      if (identify(value)) return this.keep(value);
      if (shape.dictionary && inherits(prototype, shape.dictionary)) throw HAS_EFFECTS;
    }
    return shape.dictionary || shape.record ? this.copyMembers(value, shape.dictionary) : this.keep(value);
  }

  private copyArray(array: unknown[], items: Shape): unknown[] {
    if (Object.hasOwn(array, Symbol.iterator)) throw HAS_EFFECTS;
    const length = dataOf(array, 'length') as number;
    // Of its final size, since an array that has grown keeps room for 16 more, and many copies are kept.
    const copy = new Array<unknown>(length);
    for (let index = 0; index < length; index++) copy[index] = this.copy(dataOf(array, index), items);
    return copy;
  }

  private copyMembers(object: object, dictionary: Dictionary | undefined): Members {
    const copy: Members = {};
    for (const key of Object.getOwnPropertyNames(object)) {
      const shape = dictionary ? dictionary.members.get(key) : PLAIN;
      if (!shape) this.copyStray(object, key, dictionary!, copy);
      else if (key !== '__proto__') copy[key] = this.copy(dataOf(object, key), shape);
    }
    return copy;
  }

  /** A later browser may know the member, so a plain value is kept. An object may be an engine's whole scene. */
  private copyStray(object: object, key: string, dictionary: Dictionary, copy: Members): void {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
    if (value === undefined || value === null || typeof value === 'function' || key === '__proto__') return;
    if (!isObject(value)) copy[key] = value;
    (this.strays ??= []).push({ dictionary, key, copy });
  }

  standIn(value: unknown, shape: Shape, store: (copy: unknown) => void): unknown {
    if (isObject(value) && !lookUp(value)) {
      const iterate: unknown = shape.items && (value as Partial<Iterable<unknown>>)[Symbol.iterator];
      if (typeof iterate === 'function') {
        return this.standInSequence({ [Symbol.iterator]: () => iterate.call(value) }, shape.items!, store);
      }
      if (shape.record || (shape.dictionary && !identify(value))) return this.standInMembers(value, shape, store);
    }
    store(this.copy(value, PLAIN));
    return value;
  }

  private standInSequence(values: Iterable<unknown>, items: Shape, store: (copy: unknown) => void): Iterable<unknown> {
    const copy: unknown[] = [];
    const standIn = (value: unknown, index: number): unknown =>
      this.standIn(value, items, (item) => (copy[index] = item));
    store(copy);
    return {
      *[Symbol.iterator]() {
        for (const value of values) yield standIn(value, copy.length);
      },
    };
  }

  private standInMembers(object: object, shape: Shape, store: (copy: unknown) => void): object {
    const copy: Members = {};
    const members = shape.dictionary?.members ?? new Map(Object.keys(object).map((key) => [key, PLAIN]));
    // Members that we do not know still reach the browser, through the prototype.
    const standIn = Object.create(object, { [Symbol.iterator]: { value: undefined } }) as object;
    for (const [key, member] of members) {
      Object.defineProperty(standIn, key, {
        enumerable: true,
        get: () =>
          this.standIn((object as Members)[key], member, (item) => {
            if (item !== undefined) copy[key] = item;
          }),
      });
    }
    store(copy);
    return standIn;
  }
}

const NONE: unknown[] = [];
const NOTHING: Snapshot = { copies: NONE, forwarded: NONE, strays: null };

export function snapshot(method: Method, args: unknown[], keep: Keep): Snapshot {
  if (args.length === 0) return NOTHING;
  const copier = new Copier(keep);
  const parameters = method.parameters(args.length);
  const copies = new Array<unknown>(args.length);
  let forwarded = args;
  for (let index = 0; index < args.length; index++) {
    const shape = parameters[index]?.shape ?? PLAIN;
    try {
      copies[index] = copier.copy(args[index], shape);
    } catch {
      // A getter, an iterator or a Proxy's trap is in the way.
      if (forwarded === args) forwarded = [...args];
      forwarded[index] = copier.standIn(args[index], shape, (copy) => (copies[index] = copy));
    }
  }
  return { copies, forwarded, strays: copier.strays };
}

/** Rebuilds a copy with `swap` applied to every object in it that is not one of its dictionaries or sequences. */
export function mapObjects(copy: unknown, swap: Keep): unknown {
  if (!isObject(copy)) return copy;
  if (Array.isArray(copy)) return copy.map((item) => mapObjects(item, swap));
  if (Object.getPrototypeOf(copy) !== Object.prototype) return swap(copy);
  return Object.fromEntries(Object.entries(copy).map(([key, item]) => [key, mapObjects(item, swap)]));
}
