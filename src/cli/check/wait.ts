/** When a loaded page has been watched for long enough. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { Recording } from '../../node/recording/recording';
import { messageOf } from '../common/deadline';

const POLL_MS = 50;
export const QUIET_MS = 1_000;
export const BUSY_MS = 5_000;
/** A browser's first adapter and device can be slow, and many programs download a model between the two. */
const DEVICE_MS = 15_000;

interface Watched {
  loading(): boolean;
  /** Brings the recording up to date, after the GPU has answered. */
  catchUp(): Promise<unknown>;
}

/** Without a device, a problem is a request that failed. */
const awaitsDevice = ({ requested, devices, problems }: Recording): boolean => requested && devices + problems === 0;

/** A slow machine must not spend the whole time on the first device, and then pass a page that has done nothing. */
export async function forDuration(recording: Recording, duration: number, signal: AbortSignal): Promise<void> {
  const end = Date.now() + duration;
  while (recording.devices === 0) {
    if (Date.now() >= end + (awaitsDevice(recording) ? DEVICE_MS : 0)) return;
    await sleep(POLL_MS, undefined, { signal });
  }
  await sleep(Math.max(end - Date.now(), Math.min(duration, BUSY_MS)), undefined, { signal });
}

/**
 * Ends once there is a device and neither WebGPU nor the network has stirred for a while, or a few seconds after the
 * first device, for a page that draws for ever. A page that never asks for WebGPU gets those few seconds too.
 */
export async function untilQuiet(
  recording: Recording,
  { loading, catchUp }: Watched,
  signal: AbortSignal,
): Promise<void> {
  const loaded = Date.now();
  while (recording.devices === 0) {
    if (Date.now() - loaded > (awaitsDevice(recording) || loading() ? DEVICE_MS : BUSY_MS)) return;
    await sleep(POLL_MS, undefined, { signal });
  }
  const end = Date.now() + BUSY_MS;
  let { activity } = recording;
  for (let stirred = Date.now(); Date.now() < end;) {
    await sleep(POLL_MS, undefined, { signal });
    // A page that is blocked, or waits for a slow GPU, only seems quiet.
    const seemsQuiet = Date.now() >= stirred + QUIET_MS;
    if (seemsQuiet) await catchUp();
    if (recording.activity !== activity || loading()) stirred = Date.now();
    else if (seemsQuiet) return;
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
