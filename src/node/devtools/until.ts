import { setTimeout as sleep } from 'node:timers/promises';

export const TIMEOUT_MS = 60_000;

/** Polls until `check` returns a truthy value. An exception ends the wait, so this never retries what has failed. */
export async function until<T>(what: string, check: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Waited ${TIMEOUT_MS / 1_000} s in vain for ${what}.`);
    await sleep(50);
  }
}
