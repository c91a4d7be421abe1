import type { Stop } from '../pause/stops';
import { fenced } from '../platform/faults';
import type { AnyFunction } from '../platform/realm';
import type { Trace } from '../platform/trace';

/** What the page is to get from a call, and whether the debugger stops first. */
export interface Outcome {
  value: unknown;
  threw: boolean;
  stop: Stop | null;
  /** The call's stack, if it is still to be taken. */
  trace: Trace | null;
}

/** Makes the browser's call, and catches what it throws. */
export function attempt(original: AnyFunction, self: unknown, args: unknown[]): Outcome {
  try {
    return { value: original.apply(self, args), threw: false, stop: null, trace: null };
  } catch (value) {
    return { value, threw: true, stop: null, trace: null };
  }
}

/** Has the wrapper stop the debugger before it returns, if there is a `stop`. */
export function setStop(outcome: Outcome, stop: Stop | null): void {
  if (stop) outcome.stop = stop.announce();
}

/** The last step of a wrapper: returns or throws what the browser did. */
export function returnToPage({ value, threw, stop, trace }: Outcome): unknown {
  trace?.take();
  if (stop) fenced('pausing', () => stop.resume());
  if (threw) throw value;
  return value;
}
