/**
 * The one place that replaces a built-in function. Every replacement keeps its original, and is taken out again only if
 * nobody has wrapped it since.
 *
 * - `Patch` is for WebGPU's methods, whose wrappers come and go with the recording mode.
 * - `interceptCalls` and `interceptConstructor` are for the other built-ins. They use a Proxy, which keeps the name,
 *   length, prototype and native-looking source.
 * - `replace` and `proxyConstructor` are the steps beneath those. The hook calls them directly, once for each
 *   built-in, because every page load pays for the code that it imports.
 */
import { Object, Proxy, Reflect, WeakMap } from './builtins';
import type { AnyFunction } from './realm';

type Slot = 'value' | 'get' | 'set';
type Constructor = new (...args: never[]) => unknown;

export interface Replacement<F = AnyFunction> {
  original: F;
  wrapper: F;
}

/** Takes the wrapper out again. */
export type Undo = () => void;

/** Handles a call. `native` calls the function that was replaced. */
export type CallHandler<This> = (
  native: (self: This, args: unknown[]) => unknown,
  self: This,
  args: unknown[],
) => unknown;

/**
 * Handles a `new`. `construct` makes an instance of the class that the page asked for, which may be its own subclass.
 */
export type ConstructHandler<Instance> = (construct: (args: unknown[]) => Instance, args: unknown[]) => Instance;

/** Reads through the descriptor, which runs no getter of the page's. */
const readSlot = (owner: object, key: string, slot: Slot): unknown =>
  Object.getOwnPropertyDescriptor(owner, key)?.[slot];

/** Puts the wrapper in, and gives the original. */
export function replace<F>(owner: object, key: string, wrapper: F): F {
  const original = (owner as Record<string, F>)[key]!;
  Reflect.set(owner, key, wrapper);
  return original;
}

/**
 * Puts the original back. Gives false if the page has wrapped our wrapper since, as that would remove the page's too.
 */
export function restore(
  owner: object,
  key: string,
  { original, wrapper }: Replacement<unknown>,
  slot: Slot = 'value',
): boolean {
  return readSlot(owner, key, slot) === wrapper && Reflect.defineProperty(owner, key, { [slot]: original });
}

/** A wrapper for a class, which sends each `new` to the handler. */
export function proxyConstructor<Instance>(original: Constructor, handler: ConstructHandler<Instance>): Constructor {
  return new Proxy(original, {
    construct: (target, args: unknown[], newTarget) =>
      handler((given) => Reflect.construct(target, given, newTarget) as Instance, args) as object,
  });
}

/** The handler behind each of our proxies. The annotation lets the bundler leave this out of the hook. */
const handlers = /* @__PURE__ */ new WeakMap<object, unknown>();

/** False where the browser lacks the built-in, or where this handler already wraps it. Another handler may. */
const canIntercept = (current: unknown, handler: unknown): boolean =>
  typeof current === 'function' && handlers.get(current) !== handler;

const nothingToUndo: Undo = () => undefined;

/** Replaces a method on the object that owns it, which is `object` or one of its prototypes. */
export function interceptCalls<This>(object: object | undefined, key: string, handler: CallHandler<This>): Undo {
  let owner: object | null | undefined = object;
  while (owner && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner) as object | null;
  const original = (owner as Record<string, AnyFunction> | null | undefined)?.[key];
  if (!owner || !original || !canIntercept(original, handler)) return nothingToUndo;

  const wrapper = new Proxy(original, {
    apply: (target, self: This, args: unknown[]) =>
      handler((on, given) => Reflect.apply(target, on, given), self, args),
  });
  handlers.set(wrapper, handler);
  replace(owner, key, wrapper);
  return () => void restore(owner, key, { original, wrapper });
}

/** Replaces a global class, and its prototype's `constructor` too, so that the two stay equal. */
export function interceptConstructor<Instance>(name: string, handler: ConstructHandler<Instance>): Undo {
  const original = (globalThis as unknown as Record<string, Constructor>)[name];
  if (!original || !canIntercept(original, handler)) return nothingToUndo;

  const wrapper = proxyConstructor(original, handler);
  const prototype = original.prototype as object | undefined;
  handlers.set(wrapper, handler);
  replace(globalThis, name, wrapper);
  if (prototype?.constructor === original) replace(prototype, 'constructor', wrapper);
  return () => {
    restore(globalThis, name, { original, wrapper });
    if (prototype) restore(prototype, 'constructor', { original, wrapper });
  };
}

/**
 * A method or accessor whose wrapper can be switched on and off. If the page has wrapped our wrapper, ours cannot be
 * taken out. It then stays in that chain, must pass calls through while `active` is false, and is never put in twice.
 */
export class Patch {
  active = false;
  private installed: Replacement | null = null;

  constructor(
    private readonly owner: object,
    private readonly key: string,
    private readonly slot: Slot,
    private readonly wrap: (original: AnyFunction, patch: Patch) => AnyFunction,
  ) {}

  set(active: boolean): void {
    if (active === this.active) return;
    this.active = active;
    if (active) this.installed ??= this.install();
    else if (this.installed && restore(this.owner, this.key, this.installed, this.slot)) this.installed = null;
  }

  private install(): Replacement | null {
    const original = readSlot(this.owner, this.key, this.slot) as AnyFunction | undefined;
    if (typeof original !== 'function') return null;
    const wrapper = this.wrap(original, this);
    Object.defineProperties(wrapper, { name: { value: original.name }, length: { value: original.length } });
    return Reflect.defineProperty(this.owner, this.key, { [this.slot]: wrapper }) ? { original, wrapper } : null;
  }
}
