import { prototypeOf, type AnyFunction } from './host';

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

type Bound<T> = { [K in keyof T]: T[K] };

/** For calls of our own: the methods of `object`, past our wrappers and past any that the page added since. */
export function raw<T extends { readonly __brand: string }>(type: T['__brand'], object: T): Bound<T> {
  const bound: Methods = {};
  for (const [key, method] of Object.entries(nativesOf(type))) bound[key] = method.bind(object);
  return bound as Bound<T>;
}
