import { describe, expect, it, onTestFinished } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { testNothingDrawn } from './nothing-drawn';
import { usePanel } from './setup';

describe.each(BROWSERS)('reasons in the panel of %s', (browser) => {
  const tab = usePanel(browser, { canPause: false });

  it('shows a compile error with its reason, at the line of the fetched file', async () => {
    tab.server.routes['/sky.wgsl'] = '@fragment\nfn main() -> @location(0) vec4f {\n  return vec4f(horizon, PI);\n}';
    await tab.visit(`
      window.compile = async () => void device.createShaderModule({ code: 'const PI = 3.14;\\n' + await (await fetch('/sky.wgsl')).text() });
      await compile();`);
    await tab.ui.sees('.problem .location').toBe('sky.wgsl:3');
    await tab.ui.sees('.problem .message').toContain('horizon');
    await tab.ui.pick('horizon');
    await tab.ui.sees('.source-line[aria-current] mark').toBe('horizon');

    // The file is edited, and the page fetches it again.
    tab.server.routes['/sky.wgsl'] = `\n\n${tab.server.routes['/sky.wgsl'].replace('horizon', 'zenith')}`;
    await tab.page.evaluate('compile()');
    await tab.ui.sees('.problem .location').toBe('sky.wgsl:3\nsky.wgsl:5');
  });

  it('shows both sides and the layout for a binding that is too small, and folds the other calls away', async () => {
    await tab.visit(`
      const module = device.createShaderModule({ code: \`
        struct Light { range: f32, position: vec3f }
        @group(0) @binding(0) var<uniform> light: Light;
        @compute @workgroup_size(1) fn main() { _ = light.range; }\` });
      const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
      const buffer = device.createBuffer({ label: '<b>light</b>', size: 16, usage: GPUBufferUsage.UNIFORM });
      device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer } }] });`);
    await tab.ui.pick('createBindGroup');
    await tab.ui
      .sees('.explanation')
      .toMatch(/"<b>light<\/b>", of 16 bytes, but var<uniform> light: Light takes 32 bytes/);
    expect(await tab.ui.texts('.explanation + .calls .location')).toEqual(['app.js:7', 'app.js:4', 'app.js:3']);
    expect(await tab.ui.texts('.type-layout tbody tr')).toEqual([
      '04range: f32',
      '412padding',
      '1612position: vec3f',
      '284padding',
    ]);
    const headings = async () => (await tab.ui.texts('.detail h3')).slice(0, 4);
    await expect.poll(headings).toEqual(['What to change', "The browser's message", 'Source app.js:8', 'Arguments']);
    expect(await tab.ui.text('.folded:not([open]) summary')).toMatch(/^\d more calls$/);
  });

  it('shows the values that the shader sees, and marks the wrong one in words', async () => {
    await tab.visit(`
      const module = device.createShaderModule({ code: \`
        struct Light { range: f32, count: u32 }
        @group(0) @binding(0) var<uniform> light: Light;
        @compute @workgroup_size(1) fn main() { _ = light.range * f32(light.count); }\` });
      const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
      const buffer = device.createBuffer({ size: 8, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
      device.queue.writeBuffer(buffer, 0, new Float32Array([2, 3]));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer } }] }));
      pass.dispatchWorkgroups(1);
      pass.end();
      device.queue.submit([encoder.finish()]);`);
    await tab.ui.pick('writeBuffer');
    await tab.ui.sees('.type-layout tr > :last-child').toBe('the shader sees\n2\n1077936128 ← wrong');
    await tab.ui.sees('.calls li:has(.declaration) .location').toBe('app.js:3');
    expect(await tab.ui.violations()).toEqual([]);
  });

  it('starts an error with the limit that cures it, and with the message where nothing more is known', async () => {
    await tab.visit(`
      device.createBindGroupLayout({ entries: Array.from({ length: 9 }, (_, binding) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type: 'storage' } })) });
      device.createSampler({ maxAnisotropy: 4 });`);
    await tab.ui.click('.call', 'createBindGroupLayout');
    await tab.ui
      .sees('.detail-body > :first-child')
      .toMatch(/^What to change.*app\.js:1.*maxStorageBuffersPerShaderStage: 9/s);
    await tab.ui.click('.call', 'createSampler');
    await tab.ui.sees('.detail-body > .message:first-child').toMatch(/anis/i);
  });

  it("leads with the user's line once a path is marked as an engine's, and tells rows apart by their caller", async () => {
    const setPaths = (text) => tab.ui.type('textarea', text);
    onTestFinished(() => setPaths(''));
    tab.server.routes['/vendor/gfx.js'] =
      'export const make = (device, descriptor) => [device.createBuffer(descriptor)];';
    await tab.visit(`
      const { make } = await import('/vendor/gfx.js');
      make(device, bad('a'));
      make(device, bad('b'));`);
    await tab.ui.sees('.problem .location').toBe('gfx.js:1\napp.js:3\ngfx.js:1\napp.js:4');
    await setPaths('vendor/\n/(/');
    await tab.ui.sees('.problem .location').toBe('app.js:3\napp.js:4');
    await tab.ui.sees('#settings [role=alert]').toMatch(/regular expression|parenthe/i);
  });

  describe('"Why is nothing drawn?"', () => testNothingDrawn(tab));
});
