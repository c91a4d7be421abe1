// The differential test of order: what the page hears first, around destroy(), device loss and changes of mode.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { useRecorder } from '../support/recorder';
import { MISTAKE_STEPS, OTHER_STEPS } from './pages/timeline';

const SEED = Number(process.env.SEED ?? 20261224);

const step = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...MISTAKE_STEPS) },
  { weight: 2, arbitrary: fc.constantFrom(...OTHER_STEPS) },
  { weight: 3, arbitrary: fc.constantFrom('push', 'pop', 'pop') },
  { weight: 1, arbitrary: fc.constantFrom('microtask', 'settle') },
);
const steps = (maxLength) => fc.array(step, { minLength: 1, maxLength, size: 'max' });
const mode = fc.constantFrom('light', 'recording');
const sample = (numRuns, ...parts) =>
  fc.sample(fc.tuple(...parts), { seed: SEED, numRuns }).map((program) => program.flat());

/** Which events beat a destroy() is a race natively too, unless all earlier replies are in. */
const settled = fc.constant('settle');
const PROGRAMS = {
  'as they are': sample(10, steps(16)),
  'with destroy() at a random point': sample(14, steps(6), mode, settled, steps(5), fc.constant('destroy'), steps(5)),
  'with changes of mode at random points': sample(
    12,
    ...Array(3)
      .fill([steps(4), mode, steps(4), settled])
      .flat(),
  ),
};

describe.each(BROWSERS)('the order of what the page hears in %s', (browser) => {
  const rig = useRecorder(browser, {
    own: browser === 'chromium' ? ['--disable-gpu-process-crash-limit', '--disable-domain-blocking-for-3d-apis'] : [],
  });

  async function run(kind, programs) {
    await rig.open(kind);
    // A new GPU process takes a moment.
    await expect.poll(() => rig.page.evaluate(async () => (await navigator.gpu.requestAdapter()) !== null)).toBe(true);
    const body = `const { timeline } = await import('/test/instrument/pages/timeline.js');
      const seen = [];
      for (const program of input.programs) {
        globalThis.webgpuErrors?.configure({ mode: input.kind === 'light' ? 'light' : 'recording' });
        seen.push({ program: program.join(' '), ...(await timeline(program)) });
      }
      return seen;`;
    return rig.start(rig.publish(body), { kind, programs });
  }

  async function compare(programs) {
    const native = await run('native', programs);
    expect(native.flatMap(({ events }) => events).length).toBeGreaterThan(programs.length / 2);
    const order = (seen) => seen.map(({ program, events, replies }) => ({ program, events, replies }));
    expect(order(await run('light', programs))).toEqual(order(native));
    const recorded = await run('recorded', programs);
    expect(order(recorded)).toEqual(order(native));
    // Natively an event may also come after the promise of a later call. We must never be later than that.
    const late = recorded.flatMap(({ program, ahead }, index) =>
      Object.keys(ahead).flatMap((n) =>
        !program.includes('light') && ahead[n] < native[index].ahead[n] ? `${program}: ${n}` : [],
      ),
    );
    expect(late).toEqual([]);
  }

  test.each(Object.entries(PROGRAMS))('random programs %s', (_, programs) => compare(programs));

  test('a promise that is rejected within its call is not a microtask late, and still goes unhandled', async () => {
    const url = rig.publish(`
      const unhandled = [];
      window.onunhandledrejection = (event) => (event.preventDefault(), unhandled.push(event.reason.name));
      const [mapped, pending, fresh] = [true, false, false].map((mappedAtCreation) => device.createBuffer({ size: 16, usage: GPUBufferUsage.MAP_WRITE, mappedAtCreation }));
      const first = pending.mapAsync(GPUMapMode.WRITE);
      const order = [];
      const rejections = [[pending, GPUMapMode.WRITE], [mapped, GPUMapMode.WRITE], [fresh, -1]].map(([buffer, mode], n) => {
        const caught = buffer.mapAsync(mode).catch(({ name, message }) => order.push([n, name, message]));
        queueMicrotask(() => order.push(n));
        return caught;
      });
      pending.mapAsync(GPUMapMode.WRITE);
      await Promise.all([first, ...rejections]);
      while (unhandled.length === 0) await kit.nextTask();
      return { order, unhandled, states: [mapped, pending, fresh].map(({ mapState }) => mapState) };`);
    await rig.open('native');
    const native = await rig.start(url);
    await rig.open();
    expect(await rig.start(url)).toEqual(native);
    const rejections = (await rig.report()).problems.filter(({ kind }) => kind === 'rejection');
    expect(rejections.reduce((sum, { count }) => sum + count, 0)).toBe(4);
  });

  // Last, since it ends the GPU process. Firefox offers no way to lose a device.
  if (browser === 'chromium') {
    test('random programs with a real loss of the device at a random point', async () => {
      const session = await rig.browser.target().createCDPSession();
      await rig.page.exposeFunction('loseDevices', () => session.send('Browser.crashGpuProcess'));
      for (const program of sample(2, fc.constant('badQuerySet'), steps(8), fc.constant('lose'), steps(8)))
        await compare([program]);
    });
  }
});
