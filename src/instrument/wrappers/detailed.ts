import type { Method } from '../calls/method';
import type { Patch } from '../platform/patch';
import { Reflect } from '../platform/builtins';
import type { AnyFunction } from '../platform/realm';
import { deliver, type Outcome } from './outcome';

/** Makes the call, exactly once, and never throws. */
export type Runner = (method: Method, original: AnyFunction, self: unknown, args: unknown[]) => Outcome;

export type Wrap = (method: Method, original: AnyFunction, patch: Patch) => AnyFunction;

/** The wrapper of every method that is not hot. Written as a method, since WebGPU's own cannot be constructed. */
export const detailed =
  (run: Runner): Wrap =>
  (method, original, patch) =>
    ({
      wrapper(this: unknown, ...given: unknown[]): unknown {
        if (!patch.active) return Reflect.apply(original, this, given);
        const outcome = run(method, original, this, given);
        if (outcome.stop) {
          const { call, args, why } = outcome.stop;
          /** WebGPU Errors stopped in `call`, made with `args`; `why` has the reason. Your code is the next frame. */
          debugger;
        }
        return deliver(outcome);
      },
    }).wrapper;
