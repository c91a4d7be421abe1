/** A fault is a failure of our own code. It must never reach the page, and never pass in silence. */
import type { Source } from '../report/types';

export let faults: Source['faults'];

function fault(error: unknown): undefined {
  (faults ??= { count: 0, first: `light mode: ${(error as Error | undefined)?.message}` }).count++;
}

export function fenced<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    return fault(error);
  }
}

/** The promise is never rejected. */
export async function fencedAsync<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    return fault(error);
  }
}

/** For the answers that a browser may refuse once their device has gone, which is no fault of anybody's. */
export async function unlessRejected<T>(answer: T): Promise<Awaited<T> | undefined> {
  try {
    return await answer;
  } catch {
    return undefined;
  }
}
