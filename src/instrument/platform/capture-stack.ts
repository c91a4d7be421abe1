import { STACK_FRAMES } from '../../report/limits';
import { Error, Object, Reflect } from './builtins';
import type { AnyFunction } from './realm';

/** A stack as the engine keeps it. Reading `stack` formats it. */
export interface Captured {
  stack?: unknown;
}

/** Runs `work` with a property of `Error` set to our value, whatever the page has made of it. */
export function withErrorSetting<T>(key: 'stackTraceLimit' | 'prepareStackTrace', value: unknown, work: () => T): T {
  if (Error[key] === value) return work();
  const before = Object.getOwnPropertyDescriptor(Error, key);
  Reflect.defineProperty(Error, key, { value, writable: true });
  try {
    return work();
  } finally {
    if (before) Reflect.defineProperty(Error, key, before);
  }
}

/** The frames beneath `wrapper`. */
export function capture(wrapper: AnyFunction): Captured {
  const captured = {};
  withErrorSetting('stackTraceLimit', STACK_FRAMES, () => Error.captureStackTrace(captured, wrapper));
  return captured;
}
