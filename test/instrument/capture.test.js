import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { roots, useRecorder } from '../support/recorder';

describe.each(BROWSERS)('capture in %s', (browser) => {
  const rig = useRecorder(browser);

  test('every error of a scope is shown, and the one that the page got is marked', async () => {
    const { report, result, line } = await rig.record(`
      device.pushErrorScope('validation'); // outer
      device.pushErrorScope('out-of-memory'); // inner
      device.createBuffer({ size: 4, usage: 0 });
      device.createSampler({ maxAnisotropy: 4 });
      device.createTexture({ size: [8192, 8192, 256], format: 'rgba32float', usage: GPUTextureUsage.COPY_DST });
      const inner = await device.popErrorScope(); // pop
      const outer = await device.popErrorScope();
      return [inner.message, outer.message];`);
    const [outer, inner] = report.scopes;
    const [buffer, sampler, texture] = roots(report);
    expect(outer).toMatchObject({
      filter: 'validation',
      parent: null,
      pushed: { line: line('outer') },
      given: [buffer.id],
    });
    expect(inner).toMatchObject({
      parent: outer.id,
      pushed: { line: line('inner') },
      popped: { line: line('pop') },
      open: 0,
    });
    expect(buffer).toMatchObject({ kind: 'validation', scope: outer.id, delivered: 1, message: result[1] });
    expect(sampler).toMatchObject({ kind: 'validation', scope: outer.id, delivered: 0 });
    expect(texture).toMatchObject({ kind: 'out-of-memory', scope: inner.id, delivered: 1, message: result[0] });
  });

  test('a scope that is pushed every frame is one scope with a count, also when it is never popped', async () => {
    const { report } = await rig.record(`
      for (let i = 0; i < 50; i++) {
        device.pushErrorScope('validation');
        device.createBuffer({ label: 'frame ' + i, size: 4, usage: 0 });
        await device.popErrorScope();
      }
      for (let i = 0; i < 30; i++) device.pushErrorScope('internal');`);
    expect(report.scopes.map(({ count, open }) => [count, open])).toEqual([
      [50, 0],
      [30, 30],
    ]);
    expect(roots(report)).toMatchObject([{ count: 50, delivered: 50 }]);
  });

  test('arguments show flags by name and objects by their latest label', async () => {
    const { report } = await rig.record(`
      const target = device.createBuffer({ label: 'before', size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.VERTEX });
      device.queue.writeBuffer(target, 0, new Float32Array(4));
      await webgpuErrors.report();
      target.label = 'after';
      device.label = 'main';`);
    const [problem] = report.problems;
    const [object] = report.objects;
    expect(problem.args).toEqual([
      { name: 'buffer', value: { $object: object.id } },
      { name: 'bufferOffset', value: 0 },
      { name: 'data', value: { $text: 'Float32Array(4)' } },
    ]);
    expect(object).toMatchObject({
      label: 'after',
      name: 'Buffer #1',
      descriptor: { usage: { $text: 'VERTEX | UNIFORM' } },
    });
    expect(report.devices).toMatchObject([
      { id: problem.device, label: 'main', limits: { maxBindGroups: 4 }, lost: null },
    ]);
  });

  test('a requestAdapter that gives null is a problem with its line', async () => {
    const { report, result, line } = await rig.record(`
      const options = { featureLevel: 'none' };
      return navigator.gpu.requestAdapter(options); // here`);
    expect(result).toBeNull();
    expect(report.problems).toMatchObject([
      { call: 'GPU.requestAdapter', location: { line: line('here') }, device: null },
    ]);
  });

  test('a shader is one problem with all its messages, though the page never asks for them', async () => {
    const code = '// größe 😀\r\nfn f() { let a = missing; }';
    const { report } = await rig.record(`device.createShaderModule({ label: 'blur', code: input });`, code);
    expect(report.problems).toMatchObject([{ kind: 'compilation', severity: 'error', count: 1 }]);
    const [{ offset, length, lineNum }] = report.problems[0].compilation.messages;
    expect([report.shaders[0].code.substr(offset, length), lineNum]).toEqual(['missing', 2]);
  });

  test('two broken shaders from one line are two problems', async () => {
    const { report } = await rig.record(`
      for (const name of ['first', 'second', 'first']) device.createShaderModule({ code: 'fn f() { _ = ' + name + '; }' });`);
    expect(report.problems.map(({ count }) => count)).toEqual([2, 1]);
  });

  test('a deliberate destroy() is info, and the rejection that follows folds under it', async () => {
    await rig.open();
    await rig.start('/test/mistakes/shared-device-destroyed.js');
    const { problems, devices } = await rig.report();
    expect(problems[0]).toMatchObject({ kind: 'device-lost', severity: 'info', reason: 'destroyed' });
    expect(problems.at(-1)).toMatchObject({ kind: 'rejection', call: 'GPUBuffer.mapAsync' });
    expect(problems.slice(1).every(({ causedBy }) => causedBy)).toBe(true);
    expect(devices[0].lost.reason).toBe('destroyed');
  });

  test('a cascade is one chain, link by link', async () => {
    await rig.open();
    await rig.start('/test/mistakes/index-buffer-invalid-cascade.js');
    const { problems, objects } = await rig.report();
    const label = (id) => objects.find((object) => object.id === id)?.label;
    expect(problems.map(({ call, causedBy, invalidObject }) => [call, causedBy, label(invalidObject)])).toEqual([
      ['GPUDevice.createBuffer', null, undefined],
      ['GPURenderPassEncoder.setIndexBuffer', problems[0].id, 'mesh3.indices'],
      ['GPUQueue.submit', problems[1].id, 'frame'],
    ]);
    expect(label(problems[1].command.pass)).toBe('main');
  });

  test('a command has its debug groups, its position and the commands before it', async () => {
    await rig.open();
    await rig.start('/test/mistakes/index-range-37th-of-60.js');
    const [{ debugGroups, command, args }] = (await rig.report()).problems;
    expect(debugGroups).toEqual(['overlay', 'tooltip']);
    expect(args).toEqual([{ name: 'indexCount', value: 6 }]);
    expect(command).toMatchObject({ position: 41, total: 67 });
    expect(command.before.at(-1)).toMatchObject({ call: 'GPURenderPassEncoder.setIndexBuffer' });
  });

  test('a failed submit of 2,000 draws names the one resource and the command that used it', async () => {
    const { report, line } = await rig.record(`
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
      pass.setPipeline(kit.renderPipeline(device));
      const meshes = Array.from({ length: 2000 }, (_, i) => kit.buffer(device, 'VERTEX', 16, 'mesh ' + i));
      for (const mesh of meshes) {
        pass.setVertexBuffer(0, mesh); // use
        pass.draw(0);
      }
      pass.end();
      const commands = encoder.finish();
      meshes[1234].destroy(); // destroy
      device.queue.submit([commands]);`);
    const [{ related }] = report.problems;
    const { id } = report.objects.find(({ label }) => label === 'mesh 1234');
    expect(related.slice(0, 2)).toMatchObject([
      { role: 'destroyed by', object: id, location: { line: line('destroy') } },
      { role: 'used by', object: id, location: { line: line('use') } },
    ]);
    expect(related.length).toBeLessThan(8);
  });

  test('recording that starts with a scope and a pass open keeps the page right, and says what it missed', async () => {
    await rig.open();
    await rig.page.evaluate(`webgpuErrors.configure({ mode: 'idle' })`);
    const answer = await rig.start(
      rig.publish(`
        device.pushErrorScope('validation');
        device.createBuffer({ size: 4, usage: 0 });
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginComputePass();
        webgpuErrors.configure({ mode: 'recording' });
        pass.dispatchWorkgroups(1);
        pass.end();
        encoder.finish();
        return (await device.popErrorScope()).message;`),
    );
    const { problems, sources, scopes } = await rig.report();
    expect(answer).toMatch(/usage/);
    expect(problems.map(({ call, notes, scope, delivered }) => [call, notes[0].code, scope, delivered])).toEqual([
      ['GPUCommandEncoder.finish', 'started-late', scopes[0].id, 0],
      [null, 'idle', scopes[0].id, 1],
    ]);
    expect(sources[0].startedLate).toBe(true);
  });

  test('idle wraps no per-frame call, and still counts uncaptured errors', async () => {
    const { report, result } = await rig.record(`
      webgpuErrors.configure({ mode: 'idle' });
      device.createBuffer({ size: 4, usage: 0 });
      await new Promise((resolve) => ((device.onuncapturederror = resolve), kit.roundTrip(device)));
      return Object.getOwnPropertyNames(window).filter((name) => /^GPU/.test(name) && window[name].prototype).flatMap((type) =>
        Object.entries(Object.getOwnPropertyDescriptors(window[type].prototype))
          .filter(([, { value, set }]) => typeof (value ?? set) === 'function' && !String(value ?? set).includes('[native code]'))
          .map(([key]) => key)).sort();`);
    expect(result).toEqual(['popErrorScope', 'pushErrorScope', 'requestAdapter', 'requestDevice']);
    expect(report.problems).toMatchObject([{ call: null, location: null, notes: [{ code: 'idle' }] }]);
    expect(report.sources[0].uncaptured).toBe(1);
  });

  test('an exception from a command has the debug groups that were open', async () => {
    const { report } = await rig.record(`
      const encoder = device.createCommandEncoder();
      encoder.pushDebugGroup('frame');
      const pass = encoder.beginComputePass();
      pass.pushDebugGroup('cloth');
      try {
        pass.setPipeline(undefined);
      } catch {}`);
    expect(report.problems).toMatchObject([
      { kind: 'exception', errorName: 'TypeError', debugGroups: ['frame', 'cloth'] },
    ]);
  });

  test('configure refuses a wrong value by name', async () => {
    await rig.open();
    await expect(rig.page.evaluate(`webgpuErrors.configure({ pause: 'always' })`)).rejects.toThrow(
      `"pause" must be one of 'off', 'first', 'every', not always`,
    );
  });
});
