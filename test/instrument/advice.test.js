import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, outline, roots, useRecorder } from '../support/recorder';

describe.each(BROWSERS)('advice in %s', (browser) => {
  const rig = useRecorder(browser);
  const summary = (report) => advice(report).map((problem) => [problem.advice.rule, problem.location.line]);

  test('a scope held across an await is located at its push, with the error that it swallowed', async () => {
    await rig.open();
    await rig.start('/test/mistakes/error-scope-held-across-await.js');
    const report = await rig.report();
    expect(summary(report)).toEqual([['scope-left-open', 5]]);
    expect(advice(report)[0]).toMatchObject({
      message: expect.stringContaining('across an await'),
      advice: { problems: [roots(report)[0].id] },
    });
  });

  test('a scope that is never popped says so, and one that is popped in its own task is left alone', async () => {
    const { report, line } = await rig.record(`
      device.pushErrorScope('validation');
      await null;
      await device.popErrorScope();
      device.pushErrorScope('validation'); // here`);
    expect(summary(report)).toEqual([['scope-left-open', line('here')]]);
    expect(advice(report)[0].message).toContain('has not been popped');
  });

  test('a scope around commands but not their finish() can catch nothing', async () => {
    const { report, line } = await rig.record(`
      const target = kit.buffer(device, 'COPY_DST');
      device.pushErrorScope('validation'); // here
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(target);
      device.popErrorScope();
      device.pushErrorScope('validation');
      encoder.clearBuffer(target);
      encoder.finish();
      device.popErrorScope();`);
    expect(summary(report)).toEqual([['scope-misses-finish', line('here')]]);
  });

  test('a scope from a line where one has caught something is not said to catch nothing', async () => {
    const { report, line } = await rig.record(`
      const target = kit.buffer(device, 'COPY_DST');
      for (const finished of [true, false]) {
        const encoder = device.createCommandEncoder();
        if (finished) encoder.finish();
        device.pushErrorScope('validation');
        encoder.clearBuffer(target); // here
        await device.popErrorScope();
      }`);
    expect(outline(report)).toEqual([`validation clearBuffer:${line('here')}`]);
  });

  test("scope advice is info where a dependency pushed, and a warning where the user's callback did", async () => {
    rig.server.routes['/node_modules/engine/index.js'] = `
      export const leak = (device) => device.pushErrorScope('internal');
      export const callBack = (work) => work();`;
    const { report, line } = await rig.record(`
      const engine = await import('/node_modules/engine/index.js');
      engine.leak(device);
      engine.callBack(() => device.pushErrorScope('internal')); // own`);
    expect(outline(report)).toEqual([
      'scope-left-open pushErrorScope:2 info',
      `scope-left-open pushErrorScope:${line('own')}`,
    ]);
  });

  test('an error that passed a scope with another filter says which filter it needs', async () => {
    const { report, line } = await rig.record(`
      device.pushErrorScope('out-of-memory'); // here
      device.createBuffer({ size: 4, usage: 0 });
      device.popErrorScope();`);
    expect(summary(report)).toEqual([['scope-filter-mismatch', line('here')]]);
    expect(advice(report)[0].advice.fix).toContain("'validation'");
  });

  test("a near miss is named at any depth, and an engine's own fields are not", async () => {
    const { report, line } = await rig.record(`
      const engine = { id: 1, name: 'x', _label: 'y', userData: { scene: window }, version: 2, sizeInBytes: 4 };
      const texture = kit.target(device, engine);
      const descriptor = kit.passTo(texture, { ...engine, depthStencil: { view: null } });
      descriptor.colorAttachments[0].clearValeu = [0, 0, 0, 1];
      device.createCommandEncoder().beginRenderPass(descriptor); // pass
      await adapter.requestDevice({ requiredFeature: [] }); // device`);
    expect(advice(report).map(({ message, location }) => [message.split('?')[0], location.line])).toEqual([
      ['clearValeu: did you mean clearValue', line('pass')],
      ['depthStencil: did you mean depthStencilAttachment', line('pass')],
      ['requiredFeature: did you mean requiredFeatures', line('device')],
    ]);
  });

  test('a limit or a feature that the adapter offers is shown as a change to requestDevice', async () => {
    const { report, result, line } = await rig.record(`
      const modest = await adapter.requestDevice(); // request
      const count = modest.limits.maxStorageBuffersPerShaderStage + 1;
      const entries = (length) => Array.from({ length }, (_, binding) => ({ binding, visibility: 4, buffer: { type: 'storage' } }));
      modest.createBindGroupLayout({ entries: entries(count) });
      try {
        modest.createTexture({ size: [4, 4], format: 'bc1-rgba-unorm', usage: GPUTextureUsage.TEXTURE_BINDING });
      } catch {}
      // No adapter offers this much, so no change would help.
      modest.createTexture({ size: [1e6, 1], format: kit.FORMAT, usage: GPUTextureUsage.TEXTURE_BINDING });
      return count;`);
    expect(summary(report)).toEqual([
      ['not-requested', line('request')],
      ['not-requested', line('request')],
    ]);
    expect(advice(report).map((problem) => problem.advice.snippet)).toEqual([
      expect.stringContaining(`requiredLimits: { maxStorageBuffersPerShaderStage: ${result} }`),
      expect.stringContaining(`requiredFeatures: ['texture-compression-bc']`),
    ]);
    expect(roots(report)[0].related.at(-1)).toMatchObject({
      call: 'GPUAdapter.requestDevice',
      location: { line: line('request') },
    });
  });

  test('a rule that is switched off is quiet', async () => {
    const { report } = await rig.record(`
      webgpuErrors.configure({ disabledAdvice: ['unknown-member'] });
      device.createSampler({ magFliter: 'linear' });
      device.pushErrorScope('internal');`);
    expect(advice(report).map((problem) => problem.advice.rule)).toEqual(['scope-left-open']);
  });
});
