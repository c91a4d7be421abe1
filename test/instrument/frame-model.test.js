import { beforeAll, describe, expect, test } from 'vitest';
import { bundleScript } from '../../scripts/build-page-scripts';
import { BROWSERS } from '../support/browsers';
import { HEAD, lineOf, outline, useRecorder } from '../support/recorder';

const SCENE = `
  device.onuncapturederror = (event) => event.preventDefault();
  const groupLayout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 7, buffer: { hasDynamicOffset: true } }] });
  const layout = device.createPipelineLayout({ bindGroupLayouts: [groupLayout] });
  const uniforms = kit.buffer(device, 'UNIFORM COPY_DST', 1024);
  const group = (label) => device.createBindGroup({ label, layout: groupLayout, entries: [{ binding: 0, resource: { buffer: uniforms, size: 16 } }] });
  const pipeline = kit.renderPipeline(device, { label: 'render', layout });
  const texture = kit.target(device);`;

let script;
beforeAll(async () => {
  script = await bundleScript('test/instrument/pages/logging-rule.js');
});

describe.each(BROWSERS)('frames in %s', (browser) => {
  const rig = useRecorder(browser);

  async function inspect(body) {
    Object.assign(rig.server.routes, {
      '/rule.js': script,
      '/logged': `${HEAD}<script src="/rule.js"></script><body>`,
    });
    await rig.open('logged');
    await rig.start(rig.publish(body));
    const report = await rig.report();
    const log = JSON.parse(await rig.page.evaluate('JSON.stringify(webgpuErrors.log)'));
    return { report, ...log, line: (mark) => lineOf(body, `// ${mark}`) };
  }

  test.each([
    ['a round trip', 'kit.roundTrip(device)'],
    ['a timer', 'kit.nextTask()'],
    ['a message', "new Promise((resolve) => ((window.onmessage = resolve), postMessage('')))"],
    ['a task of the scheduler', 'scheduler.postTask(() => {})'],
  ])('five submits in one task are one frame, and %s that was asked for earlier starts the next', async (_, wait) => {
    const { report } = await rig.record(`
      device.onuncapturederror = (event) => event.preventDefault();
      for (let frame = 1; frame <= 6; frame++) {
        const next = ${wait};
        for (let i = 0; i < 5; i++) await device.queue.submit([]);
        if (frame >= 3) device.createBuffer({ size: 4, usage: 0 });
        await next;
      }`);
    expect(report.problems.map(({ count, frame, lastFrame }) => [count, frame, lastFrame])).toEqual([[4, 3, 6]]);
  });

  test('a page that has a `scheduler` of its own is not called, and still has frames', async () => {
    rig.server.routes['/own'] = `${HEAD}<script>var scheduler = { postTask: () => (window.called = true) }</script>
      <script src="/dist/standalone/webgpu-errors.js"></script><body>`;
    await rig.open('own');
    const called = await rig.start(
      rig.publish(`
        for (let frame = 1; frame <= 3; frame++) {
          for (let i = 0; i < 2; i++) await device.queue.submit([]);
          await webgpuErrors.report();
        }
        device.createBuffer({ size: 4, usage: 0 });
        return window.called ?? false;`),
    );
    expect([called, (await rig.report()).problems.map(({ frame }) => frame)]).toEqual([false, [4]]);
  });

  test('a rule sees each draw and dispatch with the state in force, also in a bundle and after it', async () => {
    const { work, report, line } = await inspect(`${SCENE}
      const [a, b] = [group('a'), group('b')];
      const recorded = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] });
      recorded.setPipeline(pipeline);
      recorded.setBindGroup(0, b, [512]);
      recorded.pushDebugGroup('inner');
      recorded.draw(9); // bundled
      recorded.popDebugGroup();
      const bundle = recorded.finish({ label: 'bundle' });
      await kit.roundTrip(device);
      const encoder = device.createCommandEncoder();
      encoder.pushDebugGroup('outer');
      const pass = encoder.beginRenderPass(kit.passTo(texture, { label: 'main' }));
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, a, [0]);
      pass.setVertexBuffer(1, kit.buffer(device, 'VERTEX', 16, 'vertices'));
      pass.setIndexBuffer(kit.buffer(device, 'INDEX', 16, 'indices'), 'uint16');
      pass.draw(3); // first
      pass.setScissorRect(0, 0, 1, 1); // scissor
      const heap = new Uint32Array([0, 256]);
      pass.setBindGroup(0, b, heap, 1, 1);
      heap.fill(0);
      pass.drawIndexed(6, 2); // second
      pass.executeBundles([bundle]);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, a, [0]);
      pass.draw(12); // third
      pass.end();
      encoder.popDebugGroup();
      const compute = encoder.beginComputePass();
      const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
      compute.setPipeline(device.createComputePipeline({ label: 'compute', layout: 'auto', compute: { module } }));
      compute.dispatchWorkgroups(2); // dispatch
      compute.end();
      device.queue.submit([encoder.finish()]);`);
    const draw = (mark, vertexCount) => ({
      call: `draw:${line(mark)}`,
      args: { vertexCount, instanceCount: 1, firstVertex: 0, firstInstance: 0 },
    });
    const main = { pass: 'main', pipeline: 'render', debugGroups: ['outer'], vertexBuffers: {} };
    const scissorRect = `setScissorRect:${line('scissor')}`;
    expect(report.problems).toEqual([]);
    expect(work).toEqual([
      { ...main, ...draw('first', 3), bindGroups: { 0: 'a' }, offsets: [0], vertexBuffers: { 1: 'vertices' } },
      {
        ...main,
        call: `drawIndexed:${line('second')}`,
        args: { indexCount: 6, instanceCount: 2, firstIndex: 0, baseVertex: 0, firstInstance: 0 },
        bindGroups: { 0: 'b' },
        offsets: [256],
        vertexBuffers: { 1: 'vertices' },
        indexBuffer: 'indices',
        scissorRect,
      },
      {
        ...main,
        ...draw('bundled', 9),
        bindGroups: { 0: 'b' },
        offsets: [512],
        debugGroups: ['outer', 'inner'],
        scissorRect,
        bundle: 'bundle',
      },
      { ...main, ...draw('third', 12), bindGroups: { 0: 'a' }, offsets: [0], scissorRect },
      {
        call: `dispatchWorkgroups:${line('dispatch')}`,
        args: { workgroupCountX: 2, workgroupCountY: 1, workgroupCountZ: 1 },
        pass: '',
        pipeline: 'compute',
        bindGroups: {},
        offsets: [],
        debugGroups: [],
      },
    ]);
  });

  test("the timeline is in the queue's order, and a rule sees nothing that the browser refused", async () => {
    const { frames, created, work, line } = await inspect(`${SCENE}
      const staging = kit.buffer(device, 'COPY_DST MAP_READ', 16, 'staging');
      await device.createRenderPipelineAsync({ label: 'async', layout: 'auto', vertex: { module: device.createShaderModule({ code: kit.TRIANGLE }) }, depthStencil: { format: 'depth16unorm', depthWriteEnabled: true, depthCompare: 'less' } });
      device.createTexture({ label: 'invalid', size: [0], format: kit.FORMAT, usage: 16 }).createView({ label: 'of the invalid' });
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(staging);
      encoder.beginComputePass().end();
      device.queue.writeBuffer(uniforms, 0, new Uint32Array(1)); // write
      device.queue.writeBuffer(uniforms, 4096, new Uint32Array(1));
      device.queue.submit([encoder.finish()]); // submit
      await staging.mapAsync(GPUMapMode.READ); // map
      staging.unmap(); // unmap
      const spoilt = device.createCommandEncoder();
      const pass = spoilt.beginRenderPass(kit.passTo(texture));
      pass.draw(3);
      pass.end();
      device.queue.submit([spoilt.finish()]);
      staging.destroy(); // destroy`);
    expect(frames).toEqual([
      {
        number: 1,
        timeline: [
          `write writeBuffer:${line('write')}`,
          `submit submit:${line('submit')} transfer compute`,
          `map mapAsync:${line('map')}`,
        ],
      },
      { number: 2, timeline: [`unmap unmap:${line('unmap')}`, `destroy destroy:${line('destroy')}`] },
    ]);
    expect([created, work]).toEqual([['render', 'staging', 'async'], []]);
  });

  test('a rule sees the commands of submits that take the shortcut', async () => {
    const { frames } = await inspect(`
      const [from, to] = [kit.buffer(device, 'COPY_SRC'), kit.buffer(device, 'COPY_DST')];
      for (let frame = 0; frame < 6; frame++) {
        for (let i = 0; i < 10; i++) kit.submit(device, (encoder) => encoder.copyBufferToBuffer(from, 0, to, 0, 4));
        await kit.roundTrip(device);
        await kit.endFrame();
      }`);
    const work = frames.flatMap(({ timeline }) => timeline.map((each) => each.split(' ').at(-1)));
    expect(work).toEqual(Array(60).fill('transfer'));
  });

  test('on a heavy page, a later frame is inspected whole, and advice on a draw gets its line and place from a second look', async () => {
    const { report, frames, line } = await inspect(`${SCENE}
      const bound = group('');
      let isFound = false;
      webgpuErrors.onProblem(() => (isFound = true));
      for (let frame = 1; !isFound; frame++) {
        for (let i = 0; i < 50; i++) device.queue.writeBuffer(uniforms, 0, new Uint32Array(1)); // write
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginRenderPass(kit.passTo(texture));
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bound, [0]);
        for (let i = 0; i < 800; i++) pass.draw(0);
        pass.pushDebugGroup('late');
        if (frame >= 40) pass.draw(3, 0); // empty
        pass.popDebugGroup();
        pass.end();
        device.queue.submit([encoder.finish()]); // submit
        await kit.roundTrip(device);
      }`);
    const late = frames.filter(({ number }) => number >= 40);
    const kinds = (timeline) => timeline.map((each) => each.replace(/:\w+/, ''));
    for (const { timeline } of late)
      expect(kinds(timeline)).toEqual([...Array(50).fill('write writeBuffer'), 'submit submit render']);
    expect(outline(report).map((each) => each.replace(/ ×\d+/, ''))).toEqual([`logging draw:${line('empty')}`]);
    expect(report.problems[0]).toMatchObject({ debugGroups: ['late'], command: { position: 804 } });
  });

  test('a rule sees every draw that three.js makes, and no other', async () => {
    const { work, report } = await inspect(`
      window.drawn = [];
      for (const key of ['draw', 'drawIndexed']) {
        const inner = GPURenderPassEncoder.prototype[key];
        GPURenderPassEncoder.prototype[key] = function (...args) {
          drawn.push(key + ' ' + args[0]);
          return inner.apply(this, args);
        };
      }
      const { createScene } = await import('/test/instrument/pages/three-scene.js');
      const { frame } = await createScene({ meshes: 9, size: 64, rich: true });
      frame();
      frame();`);
    const drawn = await rig.page.evaluate('drawn');
    // It makes its mipmaps with bundles, whose draws the page's count above does not have.
    const direct = work.filter(({ bundle }) => bundle === undefined);
    expect(work.length).toBeGreaterThan(direct.length);
    const seen = direct.map(({ call, args }) => `${call.split(':')[0]} ${args.vertexCount ?? args.indexCount}`);
    expect(drawn.length).toBeGreaterThan(18);
    expect(seen.sort()).toEqual(drawn.sort());
    expect(report.problems).toEqual([]);
  });
});
