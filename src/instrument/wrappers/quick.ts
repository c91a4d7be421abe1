/** The wrapper of the methods that a frame can call tens of thousands of times. */
import { browser } from '../platform/browser';
import type { AnyFunction } from '../platform/realm';
import { returnToPage, type Outcome } from './outcome';

/** The arguments of a call, one by one. `setViewport` has this many, which is the most. */
export type Named = [a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown];
export const NAMED = 6;

export interface Shortcut {
  /** Gives null if it has noted the call, and the wrapper is to make it. Otherwise it has made the call in full. */
  enter(this: void, self: unknown, count: number, ...named: Named): Outcome | null;
  /** The call that the wrapper made has thrown. */
  recover(this: void, error: unknown, self: unknown, count: number, ...named: Named): Outcome;
}

/**
 * For V8. Keep it short: V8 then inlines several of these into the page's loop, where it calls the browser in its quickest
 * way. `arguments` must not be passed to a function of ours, or it is allocated on each call.
 */
function shortWrapper(original: AnyFunction, { enter, recover }: Shortcut): AnyFunction {
  return {
    wrapper(this: unknown, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): unknown {
      let outcome = enter(this, arguments.length, a, b, c, d, e, f);
      if (outcome === null) {
        try {
          return original.apply(this, arguments as unknown as unknown[]);
        } catch (error) {
          outcome = recover(error, this, arguments.length, a, b, c, d, e, f);
        }
      }
      return returnToPage(outcome);
    },
  }.wrapper;
}

/** For Firefox, which allocates `arguments` on each call as soon as more than its length is used. */
function wrapperByCount(original: AnyFunction, { enter, recover }: Shortcut): AnyFunction {
  return {
    wrapper(this: unknown, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f: unknown): unknown {
      const count = arguments.length;
      let outcome = enter(this, count, a, b, c, d, e, f);
      if (outcome === null) {
        try {
          if (count === 1) return original.call(this, a);
          if (count === 2) return original.call(this, a, b);
          if (count === 3) return original.call(this, a, b, c);
          if (count === 4) return original.call(this, a, b, c, d);
          if (count === 5) return original.call(this, a, b, c, d, e);
          return count === 0 ? original.call(this) : original.call(this, a, b, c, d, e, f);
        } catch (error) {
          outcome = recover(error, this, count, a, b, c, d, e, f);
        }
      }
      return returnToPage(outcome);
    },
  }.wrapper;
}

export const quick = browser.allocatesArguments ? wrapperByCount : shortWrapper;
