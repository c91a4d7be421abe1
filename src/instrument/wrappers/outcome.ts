import { fenced } from '../platform/faults';
import type { AnyFunction } from '../platform/realm';
import type { Trace } from '../platform/trace';

/** What the page is to get from a call, and whether the debugger stops first. */
export interface Outcome {
  value: unknown;
  threw: boolean;
  stop: (() => void) | null;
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

/** The last step of a wrapper: stops the debugger if it is to, and returns or throws what the browser did. */
export function returnToPage({ value, threw, stop, trace }: Outcome): unknown {
  trace?.take();
  if (stop) fenced('pausing', stop);
  if (threw) throw value;
  return value;
}
