import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { roots, useRecorder } from '../support/recorder';

const PATCH = `
  window.seen ??= [];
  for (const [type, key] of [[GPUDevice, 'createBuffer'], [GPUCommandEncoder, 'clearBuffer']]) {
    const inner = type.prototype[key];
    type.prototype[key] = function (...args) { seen.push(key); return inner.apply(this, args); };
  }`;

describe.each(BROWSERS)('awkward pages in %s', (browser) => {
  const rig = useRecorder(browser);
  const load = () => rig.page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });

  test('getters, Proxies and one-shot iterables are read exactly as without us, and the command is still found', async () => {
    const url = rig.publish(`
      const reads = [];
      const spy = (name, object) => new Proxy(object, { get: (target, key) => (reads.push(name + '.' + String(key)), target[key]) });
      function* once(name, ...items) { for (const item of items) { reads.push(name); yield item; } }
      class Attachment {
        loadOp = 'clear';
        get view() { reads.push('view'); return kit.target(device).createView(); }
        get storeOp() { reads.push('storeOp'); return 'store'; }
      }
      let size = 0;
      const grown = device.createBuffer({ get size() { return (size += 16); }, usage: GPUBufferUsage.STORAGE });
      const texture = device.createTexture(spy('texture', Object.freeze({ size: once('size', 4, 2), format: kit.FORMAT, usage: 16 })));
      const sampler = device.createSampler(spy('sampler', { magFilter: 'linear' }));
      const pipeline = kit.kernel(device);
      const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: new Set([{ binding: 0, resource: { buffer: grown } }]).values() });
      const module = device.createShaderModule({ code: 'override n: u32; @compute @workgroup_size(n) fn main() {}' });
      device.createComputePipeline({ layout: 'auto', compute: { module, constants: { get n() { reads.push('n'); return 1; } } } });
      device.pushErrorScope({ toString: () => (reads.push('filter'), 'validation') });
      const encoder = device.createCommandEncoder();
      const compute = encoder.beginComputePass();
      compute.setBindGroup(0, group, once('offsets'));
      compute.setBindGroup(0, group, spy('offsets', []));
      compute.end();
      const pass = encoder.beginRenderPass({ colorAttachments: once('attachment', new Attachment()) });
      pass.setBlendConstant(once('blend', 0, 0, 0, 1));
      pass.setScissorRect(0, 0, 99, 99);
      pass.end();
      device.queue.submit(once('submit', encoder.finish()));
      return { reads, sizes: [grown.size, texture.width, texture.height], error: (await device.popErrorScope()).message };`);
    await rig.open('native');
    const native = await rig.start(url);
    for (const pause of ['off', 'every']) {
      await rig.open();
      await rig.page.evaluate((pause) => webgpuErrors.configure({ pause }), pause);
      expect(await rig.start(url)).toEqual(native);
      expect(roots(await rig.report())).toMatchObject([{ call: 'GPURenderPassEncoder.setScissorRect' }]);
    }
  });

  test('arming a pause while a verdict is out does not spend it on that earlier call', async () => {
    const { result } = await rig.record(`
      const fail = () => device.createBuffer({ size: 4, usage: 0 });
      const stop = ({ sources: [{ missedPause, pause }] }) => missedPause ?? pause;
      const timing = async () => stop(await webgpuErrors.report())?.timing ?? 'none';
      fail();
      webgpuErrors.configure({ pause: 'first' });
      return [await timing(), (fail(), await timing())];`);
    expect(result).toEqual(['none', 'in-call']);
  });

  test.each(['before', 'after'])(
    'a page that patches the prototypes %s us keeps its patch, and we our errors',
    async (when) => {
      await rig.open('native');
      if (when === 'before') await rig.page.evaluate(PATCH);
      await load();
      if (when === 'after') await rig.page.evaluate(PATCH);
      const seen = await rig.start(
        rig.publish(`
        webgpuErrors.configure({ mode: 'idle' });
        webgpuErrors.configure({ mode: 'recording' });
        device.createBuffer({ size: 4, usage: 0 });
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(kit.buffer(device, 'COPY_DST'), 1);
        encoder.finish();
        return [...seen];`),
      );
      expect(seen).toEqual(['createBuffer', 'createBuffer', 'clearBuffer']);
      expect((await rig.report()).problems).toMatchObject([
        { call: 'GPUDevice.createBuffer', count: 1 },
        { call: 'GPUCommandEncoder.clearBuffer', count: 1 },
      ]);
    },
  );

  test('a method that we do not know still works, and its errors show with their line', async () => {
    await rig.open('native');
    await rig.page.evaluate(() => {
      GPUDevice.prototype.createFutureThing = GPUDevice.prototype.createBuffer;
      GPUCommandEncoder.prototype.futureCommand = GPUCommandEncoder.prototype.clearBuffer;
    });
    await load();
    await rig.start(
      rig.publish(`
        device.createFutureThing({ size: 4, usage: 0 });
        const encoder = device.createCommandEncoder();
        encoder.futureCommand(device.createFutureThing({ size: 4, usage: GPUBufferUsage.COPY_DST }), 1);
        encoder.finish();`),
    );
    expect((await rig.report()).problems).toMatchObject([
      { call: 'GPUDevice.createFutureThing', location: { line: 2 } },
      { call: 'GPUCommandEncoder.futureCommand', location: { line: 4 } },
    ]);
  });

  test("a page's stack settings neither hide the line nor get changed or called", async () => {
    const { result, report, line } = await rig.record(`
      let calls = 0;
      const prepare = (Error.prepareStackTrace = () => (calls++, 'nothing'));
      Error.stackTraceLimit = 0;
      device.createBuffer({ size: 4, usage: 0 }); // here
      await webgpuErrors.report();
      return [calls, Error.stackTraceLimit, Error.prepareStackTrace === prepare];`);
    expect(result).toEqual([0, 0, true]);
    expect(report.problems[0].location).toMatchObject({ line: line('here'), function: expect.stringContaining('run') });
  });

  test("a call from Wasm, or from the page's error handler, has none of our frames", async () => {
    const { report } = await rig.record(`
      // (module (import "a" "b" (func)) (func (export "c") call 0))
      const bytes = Uint8Array.from(atob('AGFzbQEAAAABBAFgAAACBwEBYQFiAAADAgEABwUBAWMAAQoGAQQAEAAL'), (c) => c.charCodeAt(0));
      const { instance } = await WebAssembly.instantiate(bytes, { a: { b: () => device.createBuffer({ size: 4, usage: 0 }) } });
      await new Promise((resolve) => {
        device.addEventListener('uncapturederror', () => resolve(device.createSampler({ maxAnisotropy: 2 })), { once: true });
        instance.exports.c();
      });`);
    expect(report.problems[0].stack[1]).toMatchObject({ line: 1, column: 40 });
    expect(report.problems).toHaveLength(2);
    expect(JSON.stringify(report)).not.toContain('webgpu-errors.js');
  });

  test('two copies of the script report each error once', async () => {
    await rig.open();
    await rig.page.evaluate('window.first = webgpuErrors; delete window.webgpuErrors');
    await load();
    await rig.start(rig.publish(`device.createBuffer({ size: 4, usage: 0 });`));
    expect((await rig.report()).problems).toMatchObject([{ count: 1 }]);
    expect(await rig.page.evaluate('first.report().then((report) => report.problems.length)')).toBe(1);
  });

  // Firefox raises this error at the resize, and goes on sending events after destroy().
  if (browser === 'chromium') {
    test.each([1, 3])(
      "an empty canvas that fails %i time(s) is one row in the page's terms, though destroy() cancels the last event",
      async (frames) => {
        const { report, line } = await rig.record(
          `const context = canvas.getContext('webgpu');
          context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
          canvas.height = 0;
          for (let frame = 1; frame <= input; frame++) {
            await kit.nextFrame();
            await webgpuErrors.report();
            if (frame === input) kit.roundTrip(device);
            context.getCurrentTexture(); // here
          }
          device.destroy();`,
          frames,
        );
        const errors = roots(report).filter(({ kind }) => kind === 'validation');
        expect(errors.map(({ location, count }) => [location.line, count])).toEqual([[line('here'), frames]]);
        expect(errors[0].message).not.toContain('[Device].CreateTexture');
      },
    );
  }
});
