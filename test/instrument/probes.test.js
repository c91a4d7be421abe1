// What a probe asks of the GPU. No debugger is attached, so a pause passes at once and shows only in the report.
import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { outline, useRecorder } from '../support/recorder';

/** Sees the recorder's own calls. With `scarce`, each texture of theirs above a size really runs out of memory. */
function spy(scarce) {
  const seen = (window.seen = { queries: [], textures: [] });
  const { resolveQuerySet } = window.GPUCommandEncoder.prototype;
  window.GPUCommandEncoder.prototype.resolveQuerySet = function (...args) {
    seen.queries.push(args[2]);
    return resolveQuerySet.apply(this, args);
  };
  const { createTexture } = window.GPUDevice.prototype;
  window.GPUDevice.prototype.createTexture = function (descriptor) {
    if (descriptor.label === 'page' && !(descriptor.usage & GPUTextureUsage.TEXTURE_BINDING))
      return createTexture.call(this, descriptor);
    seen.textures.push(descriptor);
    const tooLarge = scarce && descriptor.size[0] * descriptor.size[1] > 10_000;
    return createTexture.call(
      this,
      tooLarge ? { ...descriptor, size: [8192, 8192, 256], format: 'rgba32float' } : descriptor,
    );
  };
}

describe.each(BROWSERS)('probes in %s', (browser) => {
  const rig = useRecorder(browser);

  async function probe(body, scarce = false) {
    await rig.open('native');
    await rig.page.evaluate(spy, scarce);
    await rig.page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });
    await rig.start(rig.publish(`webgpuErrors.configure({ pause: 'every' }); ${body}`));
    const report = await rig.report();
    const [{ missedPause, pause }] = report.sources;
    return { report, pause: missedPause ?? pause, seen: await rig.page.evaluate('seen') };
  }

  test('a query set is told valid or invalid without resolving a query', async () => {
    const valid = await probe(`device.createQuerySet({ type: 'occlusion', count: 2 });`);
    expect([valid.pause, valid.seen.queries]).toEqual([null, [0]]);
    const invalid = await probe(`device.createQuerySet({ type: 'occlusion', count: 1e6 });`);
    expect([invalid.pause.timing, invalid.seen.queries]).toEqual(['in-call', [0]]);
  });

  test('a twin is capped in bytes, whatever its format, samples and layers', async () => {
    const { pause, seen, report } = await probe(`
      kit.target(device, { label: 'page', size: [4096, 4096], format: 'rgba16float', sampleCount: 4 }).destroy();
      kit.target(device, { label: 'page', size: [4096, 4096, 2], format: 'rgba32float' }).destroy();
      kit.target(device, { label: 'page', size: [64, 64], format: 'rgba32float' });`);
    expect([pause, outline(report), seen.textures.map(({ size }) => size)]).toEqual([null, [], [[64, 64]]]);
  });

  test('a twin that runs out of memory is no refusal, and one of an invalid texture still is', async () => {
    const scarce = await probe(`kit.target(device, { label: 'page', size: [512, 512] });`, true);
    expect([scarce.pause, outline(scarce.report)]).toEqual([null, []]);
    expect(scarce.seen.textures.length).toBeGreaterThan(0);
    const invalid = await probe(`kit.target(device, { label: 'page', size: [512, 512], sampleCount: 3 });`);
    expect(invalid.pause).toMatchObject({ timing: 'in-call', call: 'GPUDevice.createTexture' });
  });
});
