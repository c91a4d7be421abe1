import { Error, Map, Object } from './builtins';
import { prototypeOf, type AnyFunction } from './realm';

export type Methods = Record<string, AnyFunction>;

const saved = new Map<string, Methods>();

/** An interface's methods as they were when first asked for, which is before we wrap any of them. */
export function nativesOf(type: string): Methods {
  let methods = saved.get(type);
  if (!methods) {
    methods = {};
    const prototype = prototypeOf(type) ?? {};
    for (const key of Object.getOwnPropertyNames(prototype)) {
      const value: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
      if (typeof value === 'function' && key !== 'constructor') methods[key] = value as AnyFunction;
    }
    saved.set(type, methods);
  }
  return methods;
}

/** Uses methods that the hook saved before this code ran. */
export function adoptNatives(type: string, methods: Methods): void {
  Object.assign(nativesOf(type), methods);
}

/**
 * Thrown when a question cannot be put to the browser. It says nothing about the page's call, and is not counted as a
 * fault.
 */
export class CannotAsk extends Error {}

/** For a `catch` around our own calls: gives undefined where they could not be made, and lets a fault through. */
export function unlessCannotAsk(error: unknown): undefined {
  if (error instanceof CannotAsk) return undefined;
  throw error;
}

/**
 * A call of our own, past our wrappers and past any that the page added since. What the browser throws is the `cause`.
 */
export function callNative(type: string, key: string, self: unknown, args: unknown[] = []): unknown {
  const method = nativesOf(type)[key]!;
  try {
    return method.apply(self, args);
  } catch (cause) {
    throw new CannotAsk(`${key} threw.`, { cause });
  }
}

type Bound<T> = { [K in keyof T]: T[K] };

/** A copy of the methods of `object` that calls the browser directly, as `callNative` does. */
export function withNativeMethods<T extends { readonly __brand: string }>(type: T['__brand'], object: T): Bound<T> {
  const bound: Methods = {};
  for (const key of Object.keys(nativesOf(type))) bound[key] = (...args) => callNative(type, key, object, args);
  return bound as Bound<T>;
}
