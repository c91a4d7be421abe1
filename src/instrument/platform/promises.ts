/**
 * zone.js replaces `then` on the browser's own promises, and with it when handlers run. `await` never calls `then`, so
 * the recorder uses nothing else, and the linter holds it to that.
 */
import { Promise } from './builtins';
import { fault, fenced } from './faults';

export interface Deferred<T> {
  promise: Promise<T>;
  resolve(value: T): void;
  reject(reason: unknown): void;
}

export function deferred<T>(): Deferred<T> {
  let settle!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}

/**
 * Rejects a microtask later, with no script on the stack, as the browser rejects its own promises. The debugger then
 * has nowhere to pause, and the Console nothing of ours to link to.
 */
export function rejectOffStack<T>({ reject }: Deferred<T>, reason: unknown): void {
  void new Promise((resolve) => resolve({ then: reject.bind(null, reason) }));
}

/** How a promise has settled. */
export interface Settled<T> {
  rejected: boolean;
  /** The value, or the reason. */
  value: T;
}

/** Tells `listener` in the very microtask in which a handler would run. A rejection then counts as handled. */
export async function whenSettled<T>(
  step: string,
  promise: Promise<T>,
  listener: (settled: Settled<T>) => void,
): Promise<void> {
  let settled: Settled<T>;
  try {
    settled = { rejected: false, value: await promise };
  } catch (reason) {
    settled = { rejected: true, value: reason as T };
  }
  try {
    listener(settled);
  } catch (error) {
    fault(step, error);
  }
}

/** The value of `promise`, or `fallback` if it is rejected. */
export async function orElse<T, F>(promise: Promise<T>, fallback: F): Promise<T | F> {
  try {
    return await promise;
  } catch {
    return fallback;
  }
}

export async function allSettled(promises: Iterable<unknown>): Promise<void> {
  // Each gets its handler now, or one that is rejected early would count as unhandled.
  for (const each of [...promises].map((promise) => orElse(promise as Promise<unknown>, null))) await each;
}

/** Runs `work` after that many turns of the microtask queue. */
export async function afterMicrotask(step: string, work: () => void, turns = 1): Promise<void> {
  // eslint-disable-next-line @typescript-eslint/await-thenable -- Awaiting no promise is the cheapest way to wait one turn.
  for (let turn = 0; turn < turns; turn++) await undefined;
  try {
    work();
  } catch (error) {
    fault(step, error);
  }
}

let dueAtOnce: [step: string, work: () => void][] = [];

/**
 * Runs `work` once the present code has returned, in one microtask for all who ask meanwhile. With devtools open, each
 * await costs a stack, and the page's is a long one.
 */
export function afterReturn(step: string, work: () => void): void {
  if (dueAtOnce.push([step, work]) > 1) return;
  void afterMicrotask(step, () => {
    const due = dueAtOnce;
    dueAtOnce = [];
    for (const [each, run] of due) fenced(each, run);
  });
}

/** As `Promise.all`, but only once all have settled. */
export async function all<T>(promises: Promise<T>[]): Promise<T[]> {
  await allSettled(promises);
  const values: T[] = [];
  for (const promise of promises) values.push(await promise);
  return values;
}

/** Settles as `answer` does, but not before `hold` has settled. */
export async function notBefore<T>(hold: Promise<unknown> | undefined, answer: Promise<T>): Promise<T> {
  try {
    return await answer;
  } finally {
    if (hold) await hold;
  }
}
