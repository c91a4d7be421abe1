/** When a loaded page has been watched for long enough. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { Recording } from '../../node/recording/recording';
import { messageOf } from '../deadline';

const POLL_MS = 50;
export const QUIET_MS = 1_000;
export const BUSY_MS = 5_000;
/** A browser's first adapter and device can be slow, and many programs download a model between the two. */
const DEVICE_MS = 15_000;

/**
 * Ends once there is a device and neither WebGPU nor the network has stirred for a while, or a few seconds after the
 * first device, for a page that draws for ever. A page that never asks for WebGPU gets those few seconds too.
 */
export async function untilQuiet(recording: Recording, loading: () => boolean, signal: AbortSignal): Promise<void> {
  const loaded = Date.now();
  while (recording.devices === 0) {
    // Without a device, a problem is a request that failed.
    const expected = (recording.requested && recording.problems === 0) || loading();
    if (Date.now() - loaded > (expected ? DEVICE_MS : BUSY_MS)) return;
    await sleep(POLL_MS, undefined, { signal });
  }
  const end = Date.now() + BUSY_MS;
  let { activity } = recording;
  for (let stirred = Date.now(); Date.now() < Math.min(end, stirred + QUIET_MS);) {
    await sleep(POLL_MS, undefined, { signal });
    if (recording.activity !== activity || loading()) stirred = Date.now();
    activity = recording.activity;
  }
}

/** An expression may well throw until the page is ready, so `onError` only hears of it. */
export async function untilTrue(
  page: Page,
  expression: string,
  onError: (message: string | null) => void,
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    try {
      if (await page.evaluate(asCondition(expression))) return;
      onError(null);
    } catch (error) {
      onError(messageOf(error));
    }
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** A function is called rather than taken for true. */
export function asCondition(expression: string): string {
  const value = `await (${expression.replace(/[;\s]+$/, '')}\n)`;
  return `(async () => !!(await ((value) => (typeof value === 'function' ? value() : value))(${value})))()`;
}
