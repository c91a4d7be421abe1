import { Array, Map, Object, Symbol } from './builtins';

export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

const found = new Map<string, unknown>();

/** One of WebGPU's interfaces or namespaces, as it was when the recorder first asked for it. */
export function webgpuGlobal<T>(name: string): T | undefined {
  if (found.get(name) === undefined) found.set(name, (globalThis as Record<string, unknown>)[name]);
  return found.get(name) as T | undefined;
}

export function prototypeOf(type: string): Record<string, unknown> | undefined {
  // Pages and libraries use this one name for things of their own.
  const gpu = type === 'GPU' && globalThis.navigator?.gpu;
  if (gpu) return Object.getPrototypeOf(gpu) as Record<string, unknown>;
  return webgpuGlobal<{ prototype?: Record<string, unknown> }>(type)?.prototype;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** An array that the browser would read by its `length` and its indexes, since it has no iterator of its own. */
export function isPlainList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value[Symbol.iterator] === Array.prototype[Symbol.iterator];
}

/** The name of the browser's interface that a value is of, such as `GPUDevice` or `Promise`. */
export function interfaceOf(value: unknown): unknown {
  return isObject(value) ? (value as Record<symbol, unknown>)[Symbol.toStringTag] : undefined;
}

/** Not `instanceof`: a bundler that compiles `async` away leaves us with the page's Promise. */
export const isPromise = (value: unknown): value is Promise<unknown> => interfaceOf(value) === 'Promise';
