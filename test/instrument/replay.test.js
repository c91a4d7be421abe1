import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { roots, useRecorder } from '../support/recorder';
import { sections } from './frames';

describe.each(BROWSERS)('replay in %s', (browser) => {
  const rig = useRecorder(browser);

  test('one bad command at a random place in a random valid frame is always found', async () => {
    const cases = fc.sample(fc.record({ sections, at: fc.nat(), which: fc.nat(9), samples: fc.constantFrom(1, 4) }), {
      seed: 7,
      numRuns: 40,
    });
    const { result, report } = await rig.record(
      `const { createAssets, submitFrame } = await import('/test/instrument/pages/random-frame.js');
      const planted = [];
      for (const { sections, at, which, samples } of input) {
        // Problems fold within a device, so each case has its own.
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const steps = sections.flatMap(({ steps }) => steps).length;
        planted.push(submitFrame(device, createAssets(device, samples), sections, { at: at % steps, which }));
      }
      return planted;`,
      cases,
    );
    expect(roots(report).map(({ call, debugGroups }) => [call.split('.')[1], debugGroups])).toEqual(
      result.map(({ method, group }) => [method, [group]]),
    );
  });

  test.each([
    ['alike', 0, 220],
    ['of a different length each', 1, 1500],
  ])('a failure that repeats in frames %s is not replayed every time', async (_, growth, mostEncoders) => {
    await rig.open('native');
    await rig.page.evaluate(() => {
      const create = GPUDevice.prototype.createCommandEncoder;
      window.encoders = 0;
      GPUDevice.prototype.createCommandEncoder = function (...args) {
        window.encoders++;
        return create.apply(this, args);
      };
    });
    await rig.page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });
    await rig.start(
      rig.publish(`
        const texture = kit.target(device);
        for (let frame = 0; frame < 200; frame++) {
          const encoder = device.createCommandEncoder({ label: 'frame ' + frame });
          const pass = encoder.beginRenderPass(kit.passTo(texture));
          for (let i = 0; i < input * (5000 + frame); i++) pass.setStencilReference(i);
          pass.draw(3);
          pass.end();
          device.queue.submit([encoder.finish()]);
          await kit.roundTrip(device);
        }`),
      growth,
    );
    expect(roots(await rig.report())).toMatchObject([
      { call: 'GPURenderPassEncoder.draw', count: 200, frame: 1, lastFrame: 200 },
    ]);
    expect(await rig.page.evaluate('encoders')).toBeLessThan(mostEncoders);
  });

  test('frames of one shape that fail at different commands with one message are told apart', async () => {
    const { report, line } = await rig.record(`
      const [good, bad] = [kit.buffer(device, 'COPY_DST'), kit.buffer(device, 'COPY_SRC')];
      for (const [first, second] of [[good, bad], [bad, good], [good, bad]]) {
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(first); // first
        encoder.clearBuffer(second); // second
        encoder.finish();
      }`);
    expect(roots(report).map(({ location, count }) => [location.line, count])).toEqual([
      [line('second'), 2],
      [line('first'), 1],
    ]);
  });

  test('a label that changes after finish() does not stop the search', async () => {
    const { report } = await rig.record(`
      const target = kit.buffer(device, 'COPY_SRC');
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(target);
      encoder.finish();
      target.label = "the player's \\"hat\\"";`);
    expect(roots(report)).toMatchObject([{ call: 'GPUCommandEncoder.clearBuffer', notes: [] }]);
  });
});
