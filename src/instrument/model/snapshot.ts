import { PLAIN, type Dictionary, type Shape } from '../spec/shapes';
import { identify, lookUp, Tracked } from './objects';
import { browser } from '../platform/browser';
import { Array, ArrayBuffer, Map, Object, String, Symbol } from '../platform/builtins';
import { memoize } from '../platform/per-object';
import { interfaceOf, isObject } from '../platform/realm';
import type { Method } from './method';
import { pictureFacts, type PictureFacts } from './pictures';

/** Replaces, in a copy of arguments, something that we show by name but must not keep alive, such as a typed array. */
export class Opaque {
  constructor(readonly text: string) {}
}

/**
 * Replaces the data of setBindGroup or setImmediates. The page may pass a whole heap, so only the part that is read is
 * kept.
 */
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

/** Replaces an image, a video or a canvas. */
export class Picture extends Opaque {
  constructor(
    text: string,
    readonly facts: PictureFacts,
  ) {
    super(text);
  }
}

/** A member that WebGPU does not read, with the copy of the dictionary that holds it. */
export interface UnknownMember {
  dictionary: Dictionary;
  key: string;
  copy: Members;
}

export interface Snapshot {
  copies: unknown[];
  /**
   * What the browser is given: the page's own arguments, or a spy for one that cannot be read without running the
   * page's code.
   */
  forwarded: unknown[];
  unknownMembers: UnknownMember[] | null;
}

type Members = Record<string, unknown>;

/** Decides what a copy holds in place of an object that is neither a dictionary nor a sequence. */
export type Keep = (value: object) => unknown;

/** Keeps the real GPU objects, which a command log needs for replaying. */
export const keepReal: Keep = (value) => value;

export function isData(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

/** Gives 0 for a view whose memory is gone, as Wasm's is after it has grown. A DataView would throw in that case. */
export function byteLengthOf(data: ArrayBufferView | ArrayBuffer): number {
  try {
    return data.byteLength;
  } catch {
    return 0;
  }
}

/** Such as `Float32Array(16)`. */
export function nameData(data: ArrayBufferView | ArrayBuffer): string {
  return `${String(interfaceOf(data))}(${(data as Uint8Array).length ?? byteLengthOf(data)})`;
}

/** Keeps a `Tracked` in place of each GPU object, and only the name of anything else. */
export const keepTracked: Keep = (value) => {
  if (value instanceof Tracked || value instanceof Opaque) return value;
  if (isData(value)) return new Opaque(nameData(value));
  const tracked = identify(value);
  if (tracked) return tracked;
  const name = String((Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'object');
  const facts = pictureFacts(value);
  return facts ? new Picture(name, facts) : new Opaque(name);
};

/** Thrown when a value cannot be copied without running the page's code. */
const HAS_EFFECTS = Symbol() as unknown as Error;

function dataOf(object: object, key: PropertyKey): unknown {
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (property?.get) throw HAS_EFFECTS;
  return property?.value;
}

const answersFor = memoize<object, Map<Dictionary, boolean>>(() => new Map());

/** Engines build descriptors from classes, and a class may have a member as a getter. */
function inherits(prototype: object, dictionary: Dictionary): boolean {
  const known = answersFor(prototype);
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
 * instead wrapped in a spy, an object that forwards each read and keeps the result. So the page's code runs once, and
 * in the browser's order.
 */
class Copier {
  unknownMembers: UnknownMember[] | null = null;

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
    if (!browser.readsArraysByIndex && Object.hasOwn(array, Symbol.iterator)) throw HAS_EFFECTS;
    const length = dataOf(array, 'length') as number;
    // Allocated at its final size: an array that grows keeps room for 16 more items, and many of these copies are kept.
    const copy = new Array<unknown>(length);
    for (let index = 0; index < length; index++) copy[index] = this.copy(dataOf(array, index), items);
    return copy;
  }

  private copyMembers(object: object, dictionary: Dictionary | undefined): Members {
    const copy: Members = {};
    for (const key of Object.getOwnPropertyNames(object)) {
      const shape = dictionary ? dictionary.members.get(key) : PLAIN;
      if (!shape) this.copyUnknownMember(object, key, dictionary!, copy);
      else if (key !== '__proto__') copy[key] = this.copy(dataOf(object, key), shape);
    }
    return copy;
  }

  /**
   * A plain value is copied, since a later browser may know the member. An object is not: it may be an engine's whole
   * scene.
   */
  private copyUnknownMember(object: object, key: string, dictionary: Dictionary, copy: Members): void {
    const value: unknown = Object.getOwnPropertyDescriptor(object, key)?.value;
    if (value === undefined || value === null || typeof value === 'function' || key === '__proto__') return;
    if (!isObject(value)) copy[key] = value;
    (this.unknownMembers ??= []).push({ dictionary, key, copy });
  }

  spyOn(value: unknown, shape: Shape, store: (copy: unknown) => void): unknown {
    if (isObject(value) && !lookUp(value)) {
      const iterate: unknown = shape.items && (value as Partial<Iterable<unknown>>)[Symbol.iterator];
      if (typeof iterate === 'function') {
        return this.spyOnSequence(
          { [Symbol.iterator]: () => iterate.call(value) as Iterator<unknown> },
          shape.items!,
          store,
        );
      }
      if (shape.record || (shape.dictionary && !identify(value))) return this.spyOnMembers(value, shape, store);
    }
    store(this.copy(value, PLAIN));
    return value;
  }

  private spyOnSequence(values: Iterable<unknown>, items: Shape, store: (copy: unknown) => void): Iterable<unknown> {
    const copy: unknown[] = [];
    const spyOnItem = (value: unknown, index: number): unknown =>
      this.spyOn(value, items, (item) => (copy[index] = item));
    store(copy);
    return {
      *[Symbol.iterator]() {
        for (const value of values) yield spyOnItem(value, copy.length);
      },
    };
  }

  private spyOnMembers(object: object, shape: Shape, store: (copy: unknown) => void): object {
    const copy: Members = {};
    const members = shape.dictionary?.members ?? new Map(Object.keys(object).map((key) => [key, PLAIN]));
    // Members that we do not know still reach the browser, through the prototype.
    const spy = Object.create(object, { [Symbol.iterator]: { value: undefined } }) as object;
    for (const [key, member] of members) {
      Object.defineProperty(spy, key, {
        enumerable: true,
        get: () =>
          this.spyOn((object as Members)[key], member, (item) => {
            if (item !== undefined) copy[key] = item;
          }),
      });
    }
    store(copy);
    return spy;
  }
}

const NONE: unknown[] = [];
const NOTHING: Snapshot = { copies: NONE, forwarded: NONE, unknownMembers: null };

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
      forwarded[index] = copier.spyOn(args[index], shape, (copy) => (copies[index] = copy));
    }
  }
  return { copies, forwarded, unknownMembers: copier.unknownMembers };
}

/** Rebuilds a copy with `swap` applied to every object in it that is not one of its dictionaries or sequences. */
export function mapObjects(copy: unknown, swap: Keep): unknown {
  if (!isObject(copy)) return copy;
  if (Array.isArray(copy)) return copy.map((item) => mapObjects(item, swap));
  if (Object.getPrototypeOf(copy) !== Object.prototype) return swap(copy);
  return Object.fromEntries(Object.entries(copy).map(([key, item]) => [key, mapObjects(item, swap)]));
}

/**
 * What a verdict can depend on in a copy: all but the label and what is undefined. A dictionary's members are sorted, since
 * the copy of a routine bind group does not keep the page's order.
 */
export function membersOf(copy: object): [string, unknown][] {
  const members = Object.entries(copy);
  if (Array.isArray(copy) || ArrayBuffer.isView(copy)) return members;
  return members.filter(([key, item]) => key !== 'label' && item !== undefined).sort(([a], [b]) => (a < b ? -1 : 1));
}
