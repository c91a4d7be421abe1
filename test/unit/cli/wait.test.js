import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { forDuration, untilQuiet } from '../../../src/cli/check/wait';

// The fake clock does not reach Node's own promise timers.
vi.mock('node:timers/promises', () => ({ setTimeout: (ms) => new Promise((resolve) => setTimeout(resolve, ms)) }));
beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The second on a fake clock at which the wait ends, for a page whose state is a function of that second. */
async function endOf(wait, page) {
  const start = Date.now();
  const seconds = () => (Date.now() - start) / 1000;
  const idle = { requested: true, devices: 1, problems: 0, activity: 0, loading: false, blocked: 0 };
  const state = new Proxy(idle, { get: (_, key) => ({ ...idle, ...page(seconds()) })[key] });
  const ended = wait(state).then(seconds);
  await vi.runAllTimersAsync();
  return Math.round(await ended);
}

test.each([
  ['is quiet at once', 1, () => ({})],
  ['works for two seconds', 3, (t) => ({ activity: Math.min(t, 2) })],
  ['downloads for two seconds', 3, (t) => ({ loading: t < 2 })],
  ['is blocked for two seconds, then works', 3, (t) => ({ blocked: t < 2 ? 1000 : 0, activity: Number(t >= 2) })],
  ['draws for ever', 5, (t) => ({ activity: t })],
  ['gets its device after eight seconds', 9, (t) => ({ devices: Number(t > 8) })],
  ['never asks for an adapter', 5, () => ({ requested: false, devices: 0 })],
  ['was refused a device', 5, () => ({ devices: 0, problems: 1 })],
])('by default, a page that %s is watched for %i s', async (_, seconds, page) => {
  expect(
    await endOf(
      (state) => untilQuiet(state, { loading: () => state.loading, catchUp: () => sleep(state.blocked) }),
      page,
    ),
  ).toBe(seconds);
});

test.each([
  ['has a device', 2, () => ({})],
  ['gets its device after the time is up', 5, (t) => ({ devices: Number(t > 3) })],
  ['never asks for an adapter', 2, () => ({ requested: false, devices: 0 })],
])('with --duration 2, a page that %s is watched for %i s', async (_, seconds, page) => {
  expect(await endOf((state) => forDuration(state, 2000), page)).toBe(seconds);
});
