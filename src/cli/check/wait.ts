/** Decides when a loaded page has been watched for long enough. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import type { Recording } from '../../node/recording/recording';
import { messageOf } from '../common/deadline';

const POLL_MS = 50;
/** A page is done once it has made no WebGPU call and no request for this long. */
export const QUIET_MS = 1_000;
/** How long a page that never goes quiet is watched. */
export const BUSY_MS = 5_000;
/** The longest wait for a device. A browser's first one can be slow, and many programs download a model before it. */
const DEVICE_MS = 15_000;

/** Before a click, a page must have been quiet for this long, or else have been busy for `BUSY_BEFORE_CLICK_MS`. */
const QUIET_BEFORE_CLICK_MS = 500;
const BUSY_BEFORE_CLICK_MS = 2_000;

export interface PageActivity {
  loading: () => boolean;
  /** Brings the recording up to date, after the GPU has answered. */
  catchUp: () => Promise<unknown>;
}

/**
 * The page has asked for an adapter and still waits. A problem before the first device means that the request failed.
 */
const awaitsDevice = ({ requested, devices, problems }: Recording): boolean => requested && devices + problems === 0;

/**
 * Waits for `duration`, and longer if the first device comes late. Otherwise a slow machine could spend the whole time
 * creating that device, and pass a page that has done nothing yet.
 */
export async function forDuration(recording: Recording, duration: number, signal: AbortSignal): Promise<void> {
  const end = Date.now() + duration;
  while (recording.devices === 0) {
    if (Date.now() >= end + (awaitsDevice(recording) ? DEVICE_MS : 0)) return;
    await sleep(POLL_MS, undefined, { signal });
  }
  await sleep(Math.max(end - Date.now(), Math.min(duration, BUSY_MS)), undefined, { signal });
}

/**
 * Ends once there is a device and neither WebGPU nor the network has been active for a while, or a few seconds after
 * the first device, for a page that draws for ever. A page that never asks for WebGPU gets those few seconds too.
 */
export async function untilQuiet(recording: Recording, page: PageActivity, signal: AbortSignal): Promise<void> {
  const loaded = Date.now();
  while (recording.devices === 0) {
    if (Date.now() - loaded > (awaitsDevice(recording) || page.loading() ? DEVICE_MS : BUSY_MS)) return;
    await sleep(POLL_MS, undefined, { signal });
  }
  await whileActive(recording, page, { quiet: QUIET_MS, most: BUSY_MS }, signal);
}

/**
 * A button is often in the HTML from the start, but gets its listener only once the page has its device and its assets.
 * A click before that would do nothing, and the page would pass unchecked.
 */
export async function untilStarted(recording: Recording, page: PageActivity, signal: AbortSignal): Promise<void> {
  const end = Date.now() + BUSY_MS;
  const isStarting = (): boolean => (awaitsDevice(recording) || page.loading()) && Date.now() < end;
  do {
    while (isStarting()) await sleep(POLL_MS, undefined, { signal });
    await whileActive(recording, page, { quiet: QUIET_BEFORE_CLICK_MS, most: BUSY_BEFORE_CLICK_MS }, signal);
  } while (isStarting());
}

async function whileActive(
  recording: Recording,
  { loading, catchUp }: PageActivity,
  { quiet, most }: { quiet: number; most: number },
  signal: AbortSignal,
): Promise<void> {
  const end = Date.now() + most;
  let { activity } = recording;
  for (let lastActive = Date.now(); Date.now() < end;) {
    await sleep(POLL_MS, undefined, { signal });
    // A page that is blocked, or waits for a slow GPU, only seems quiet.
    const seemsQuiet = Date.now() >= lastActive + quiet;
    if (seemsQuiet) await catchUp();
    if (recording.activity !== activity || loading()) lastActive = Date.now();
    else if (seemsQuiet) return;
    activity = recording.activity;
  }
}

/**
 * Polls the expression. It may throw until the page is ready, so an exception goes to `onError` and polling goes on.
 */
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

/** Code that tests the user's expression. If its value is a function, that is called, instead of counting as true. */
export function asCondition(expression: string): string {
  const value = `await (${expression.replace(/[;\s]+$/, '')}\n)`;
  return `(async () => !!(await ((value) => (typeof value === 'function' ? value() : value))(${value})))()`;
}
