import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { roots, SPEND_START_UP, useRecorder } from '../support/recorder';
import { STEP_NAMES } from './pages/observe';

const MISTAKES = readdirSync(new URL('../mistakes/', import.meta.url)).filter((name) => name.endsWith('.js'));

const UNCHANGED = new URL('../cases/unchanged/', import.meta.url);

const step = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...STEP_NAMES) },
  { weight: 2, arbitrary: fc.constantFrom('push validation', 'push out-of-memory', 'push internal') },
  { weight: 2, arbitrary: fc.constantFrom('pop', 'pop', 'unhandled pop') },
  { weight: 1, arbitrary: fc.constantFrom('await microtask', 'await task', 'await answers') },
);
const PROGRAMS = fc.sample(fc.array(step, { minLength: 8, maxLength: 30 }), { seed: 20261221, numRuns: 24 });

/** Each input runs on a device of its own, in one document. */
const EACH = `
  const { observe, interpret } = await import('/test/instrument/pages/observe.js');
  if (input.pause) webgpuErrors.configure({ pause: input.pause });
  const seen = {};
  for (const item of input.items) {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const adapter = await navigator.gpu.requestAdapter();
    const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 64, height: 64 }));
    const mistake = Array.isArray(item) ? null : await import('/test/mistakes/' + item);
    seen[item] = await (mistake ? observe(device, () => mistake.default({ adapter, device, canvas })) : interpret(device, item));
    // Firefox stops giving animation frames once the device of a canvas is destroyed.
    if (!mistake) device.destroy();
  }
  return JSON.stringify(seen);`;

describe.each(BROWSERS)('the page cannot tell in %s', (browser) => {
  const rig = useRecorder(browser);
  const run = async (kind, body, input) => {
    await rig.open(kind);
    return rig.start(rig.publish(body), input);
  };
  const both = async (body, input) => [await run('native', body, input), await run('recorded', body, input)];

  test.each([
    ['every mistake', MISTAKES],
    ['random programs', PROGRAMS],
  ])(
    '%s: the same answers, events, exceptions and rejections, also in light mode and while probing',
    async (_, items) => {
      const native = JSON.parse(await run('native', EACH, { items }));
      expect(Object.values(native).flatMap(({ events }) => events).length).toBeGreaterThan(items.length / 2);
      expect(JSON.parse(await run('recorded', EACH, { items }))).toEqual(native);
      expect(JSON.parse(await run('light', EACH, { items }))).toEqual(native);
      // No debugger is attached, so the pauses pass at once and only the probes remain.
      expect(JSON.parse(await run('recorded', EACH, { items, pause: 'every' }))).toEqual(native);
    },
  );

  test.each(readdirSync(UNCHANGED))('%s gives the same natively, recording and in light mode', async (file) => {
    const { expected } = await import(new URL(file, UNCHANGED));
    const results = {};
    for (const kind of ['native', 'light', 'recorded']) {
      await rig.open(kind);
      results[kind] = await rig.start(`/test/cases/unchanged/${file}`);
    }
    expect(results).toEqual({ native: results.native, light: results.native, recorded: results.native });
    const calls = roots(await rig.report()).map(({ call }) => call);
    if (expected.surface === 'none') expect(calls).toEqual([]);
    else expect(calls).toContain(expected.call);
  });

  test.each(readdirSync(UNCHANGED))('%s gives the same past the stack budget', async (file) => {
    const { expected } = await import(new URL(file, UNCHANGED));
    const [native, recorded] = await both(
      `${SPEND_START_UP} return (await import('/test/cases/unchanged/${file}')).default({ adapter, device, canvas });`,
    );
    expect(recorded).toEqual(native);
    const calls = roots(await rig.report()).map(({ call }) => call);
    if (expected.surface === 'none') expect(calls).toEqual([]);
    else expect(calls).toContain(expected.call);
  });

  test('an error just before destroy() reaches the page as it does natively', async () => {
    const [native, recorded] = await both(`
      const events = [];
      device.onuncapturederror = ({ error }) => events.push(error.message);
      device.pushErrorScope('validation');
      device.createSampler({ maxAnisotropy: 2 });
      const answer = device.popErrorScope();
      device.createBuffer({ size: 4, usage: 0 });
      device.destroy();
      await device.lost;
      await kit.roundTrip(await adapter.requestDevice());
      await kit.nextTask();
      return { events, answer: (await answer)?.message };`);
    expect(recorded).toEqual(native);
    const kinds = (await rig.report()).problems.map(({ kind }) => kind);
    expect(kinds).toEqual(['validation', 'validation', 'device-lost']);
  });

  test('a frame of many submits past the stack budget gives the same errors, each at its own call', async () => {
    const [native, recorded] = await both(`
      const { observe } = await import('/test/instrument/pages/observe.js');
      const target = kit.buffer(device, 'COPY_DST');
      const submit = (offset, times = 1) => {
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(target, offset);
        const commands = encoder.finish();
        while (times--) device.queue.submit([commands]);
      };
      return observe(device, async (log, describe) => {
        for (let i = 0; i < 6000; i++) submit(0);
        submit(1);
        submit(0);
        device.pushErrorScope('validation');
        submit(0, 2);
        submit(0);
        const answer = device.popErrorScope();
        submit(512);
        log.push(describe(await answer));
      });`);
    expect(recorded).toEqual(native);
    expect(roots(await rig.report()).map(({ call, scope }) => [call, scope !== null])).toEqual([
      ['GPUCommandEncoder.clearBuffer', false],
      ['GPUQueue.submit', true],
      ['GPUCommandEncoder.clearBuffer', false],
      ['GPUDevice.createQuerySet', false],
    ]);
  });

  test('methods and objects look the same', async () => {
    const [native, recorded] = await both(`
      const types = Object.getOwnPropertyNames(window).filter((name) => /^GPU/.test(name) && window[name].prototype).sort();
      const look = (method) => typeof method === 'function' ? [method.name, method.length, 'prototype' in method] : null;
      const members = types.map((type) => Object.entries(Object.getOwnPropertyDescriptors(window[type].prototype)).map(
        ([key, { value, set, ...flags }]) => [type, key, look(value), look(set), flags.enumerable, flags.writable, flags.configurable]));
      const descriptor = { size: 4, usage: GPUBufferUsage.COPY_DST };
      const buffer = device.createBuffer(descriptor);
      const pass = device.createCommandEncoder().beginComputePass();
      return { members, descriptor, label: buffer.label, own: [device, device.queue, buffer, pass].map(Reflect.ownKeys), limit: Error.stackTraceLimit };`);
    expect(recorded).toEqual(native);
  });

  test('an uncaptured error still shows in the console, and a caught one does not', async () => {
    const { report } = await rig.record(`
      device.pushErrorScope('validation');
      device.createSampler({ maxAnisotropy: 2 });
      await device.popErrorScope();
      device.createBuffer({ size: 4, usage: 0 });`);
    await expect.poll(() => rig.console).toEqual([report.problems[1].message]);
  });
});
