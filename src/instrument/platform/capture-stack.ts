import { STACK_FRAMES } from '../../report/limits';
import { Error, Object, Reflect } from './builtins';
import type { AnyFunction } from './realm';

/** A stack as the engine keeps it. Reading `stack` formats it. */
export interface Captured {
  stack?: unknown;
}

type Setting = 'stackTraceLimit' | 'prepareStackTrace';

/** Sets a property of `Error` to our value, whatever the page has made of it. Gives the function that puts it back. */
function replaceSetting(key: Setting, value: unknown): (() => unknown) | undefined {
  if (Error[key] === value) return undefined;
  const before = Object.getOwnPropertyDescriptor(Error, key);
  Reflect.defineProperty(Error, key, { value, writable: true });
  return () => before && Reflect.defineProperty(Error, key, before);
}

export function withErrorSetting<T>(key: Setting, value: unknown, work: () => T): T {
  const putBack = replaceSetting(key, value);
  try {
    return work();
  } finally {
    putBack?.();
  }
}

/** The frames beneath `wrapper`. Each frame above it adds to the cost, so this does without `withErrorSetting`. */
export function capture(wrapper: AnyFunction): Captured {
  const captured = {};
  const putBack = replaceSetting('stackTraceLimit', STACK_FRAMES);
  try {
    Error.captureStackTrace(captured, wrapper);
  } finally {
    putBack?.();
  }
  return captured;
}
