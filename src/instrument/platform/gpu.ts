/** The object that gives adapters. A program in Node often keeps it in a variable, and has no `navigator.gpu`. */
import { WeakRef } from './builtins';
import { CannotAsk } from './natives';
import { interfaceOf } from './realm';

/** Held weakly, since Dawn runs for as long as it is referred to. */
let latest: WeakRef<object> | undefined;

/** `self` is what the page has made a request on. */
export function noteGpu(self: unknown): void {
  if (interfaceOf(self) === 'GPU') latest = new WeakRef(self as object);
}

export function currentGpu(): object {
  const gpu = (globalThis.navigator?.gpu as object | undefined) ?? latest?.deref();
  if (!gpu) throw new CannotAsk('There is nothing to request an adapter from.');
  return gpu;
}
