import { STACK_FRAMES } from '../../report/limits';
import { Error, Object, Reflect } from './builtins';
import type { AnyFunction } from './realm';

/** A stack as the engine keeps it. Reading `stack` formats it. */
export interface Captured {
  stack?: unknown;
}

type Setting = 'stackTraceLimit' | 'prepareStackTrace';

/** Sets a property of `Error` to our value, whatever the page has made of it. Gives what is to be put back. */
function replaceSetting(key: Setting, value: unknown): PropertyDescriptor | undefined {
  if (Error[key] === value) return undefined;
  const before = Object.getOwnPropertyDescriptor(Error, key);
  Reflect.defineProperty(Error, key, { value, writable: true });
  return before;
}

export function withErrorSetting<T>(key: Setting, value: unknown, work: () => T): T {
  const before = replaceSetting(key, value);
  try {
    return work();
  } finally {
    if (before) Reflect.defineProperty(Error, key, before);
  }
}

/** The frames beneath `wrapper`. Each frame above it adds to the cost, so this does without `withErrorSetting`. */
export function capture(wrapper: AnyFunction): Captured {
  const captured = {};
  const before = replaceSetting('stackTraceLimit', STACK_FRAMES);
  try {
    Error.captureStackTrace(captured, wrapper);
  } finally {
    if (before) Reflect.defineProperty(Error, 'stackTraceLimit', before);
  }
  return captured;
}
