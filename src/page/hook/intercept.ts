/** Replaces built-in functions by proxies, which keep their name, length, prototype and native-looking source. */
import { Object, Proxy, Reflect } from '../../instrument/platform/builtins';

/* eslint-disable @typescript-eslint/no-unsafe-function-type -- Proxy and Reflect are typed with Function. */

export type Undo = () => void;

function replace(object: object | undefined, key: string, handler: ProxyHandler<Function>): Undo {
  let owner: object | null | undefined = object;
  while (owner && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner) as object | null;
  const holder = owner as Record<string, unknown> | null | undefined;
  const original = holder?.[key];
  if (!holder || typeof original !== 'function') return () => undefined;

  const proxy = new Proxy(original, handler);
  const swap = (from: Function, to: Function): void => {
    // Whoever wrapped it after us keeps their wrapper.
    if (holder[key] === from) Reflect.set(holder, key, to);
    const prototype = original.prototype as object | undefined;
    if (prototype?.constructor === from) Reflect.set(prototype, 'constructor', to);
  };
  swap(original, proxy);
  return () => swap(proxy, original);
}

/** Does nothing where the browser lacks the method. */
export function interceptCalls<This>(
  object: object | undefined,
  key: string,
  call: (native: (self: This, args: unknown[]) => unknown, self: This, args: unknown[]) => unknown,
): Undo {
  return replace(object, key, {
    apply: (target, self: This, args: unknown[]) => call((on, given) => Reflect.apply(target, on, given), self, args),
  });
}

/** `construct` makes an instance of the class that the page asked for, which may be its own subclass. */
export type Create<Instance> = (construct: (args: unknown[]) => Instance, args: unknown[]) => Instance;

export function interceptConstructor<Instance extends object>(name: string, create: Create<Instance>): Undo {
  return replace(globalThis, name, {
    construct: (target, args: unknown[], newTarget) =>
      create((given) => Reflect.construct(target, given, newTarget) as Instance, args),
  });
}
