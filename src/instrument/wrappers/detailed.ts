import type { Method } from '../model/method';
import type { Patch } from '../platform/patch';
import { Reflect } from '../platform/builtins';
import type { AnyFunction } from '../platform/realm';
import { returnToPage, type Outcome } from './outcome';

/** Makes the browser's call exactly once, records it, and never throws. */
export type Runner = (method: Method, original: AnyFunction, self: unknown, args: unknown[]) => Outcome;

/** Makes the function that replaces `original`. */
export type Wrap = (method: Method, original: AnyFunction, patch: Patch) => AnyFunction;

/**
 * The wrapper of every method except the few that have a faster one. It is written as a method of an object, since such
 * a function cannot be called with `new`, just like WebGPU's own.
 */
export const detailed =
  (run: Runner): Wrap =>
  (method, original, patch) =>
    ({
      wrapper(this: unknown, ...given: unknown[]): unknown {
        if (!patch.active) return Reflect.apply(original, this, given);
        return returnToPage(run(method, original, this, given));
      },
    }).wrapper;
