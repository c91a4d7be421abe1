import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/report/limits';
import { BROWSERS } from '../support/browsers';
import { roots, useRecorder } from '../support/recorder';

/** A hot loop in which each of three calls goes wrong in the frames that `input` lists. */
const HOT_LOOP = `
  const pipeline = kit.kernel(device);
  const layout = pipeline.getBindGroupLayout(0);
  const storage = kit.buffer(device, 'STORAGE COPY_DST', 512);
  const data = new Uint32Array(1);
  function frame(bad) {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    for (let i = 0; i < 6; i++) {
      const wrong = bad && i === 3;
      device.queue.writeBuffer(storage, wrong ? 512 : 0, data); // write
      const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: storage, size: 4 } }] });
      device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: storage, offset: wrong ? 4 : 256 } }] }); // bind
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(wrong ? 1e6 : 0); // dispatch
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  const reports = [];
  for (let n = 1; n <= input.at(-1); n++) {
    frame(input.includes(n));
    await (n % 200 === 0 ? kit.roundTrip(device) : scheduler.postTask(() => {}));
    if (input.includes(n)) reports.push(await webgpuErrors.report());
  }
  return JSON.stringify(reports);`;

describe.each(BROWSERS)('storms and long runs in %s', (browser) => {
  const rig = useRecorder(browser);

  test('an error in frame 10,000 has its call and arguments at once, and its line when it next occurs', async () => {
    const { result, line } = await rig.record(HOT_LOOP, [10_000, 11_500]);
    const [first, second] = JSON.parse(result).map(roots);
    expect(first).toMatchObject([
      { call: 'GPUQueue.writeBuffer', frame: 10_000, args: [{}, { value: 512 }, {}] },
      { call: 'GPUDevice.createBindGroup', args: [{ value: { entries: [{ resource: { offset: 4 } }] } }] },
      { call: 'GPUComputePassEncoder.dispatchWorkgroups', args: [{ value: 1e6 }], command: { position: 9 } },
    ]);
    for (const { location, notes } of first)
      expect(notes.map(({ code }) => code)).toEqual(location ? [] : ['no-stack']);
    expect(second.map(({ location, count, notes }) => [location.line, count, notes])).toEqual(
      ['write', 'bind', 'dispatch'].map((mark) => [line(mark), 2, []]),
    );
  });

  test("past the stack budget a command says that it has no line, unless stacks is 'always'", async () => {
    const body = `
      webgpuErrors.configure({ stacks: input });
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
      for (let i = 0; i < 21000; i++) pass.setScissorRect(0, 0, 1, 1);
      pass.setScissorRect(0, 0, 9, 9); // here
      pass.end();
      encoder.finish();`;
    const lean = await rig.record(body, 'auto');
    expect(lean.report.problems).toMatchObject([
      { call: 'GPURenderPassEncoder.setScissorRect', location: null, notes: [{ code: 'no-stack' }] },
    ]);
    const full = await rig.record(body, 'always');
    expect(full.report.problems).toMatchObject([{ location: { line: full.line('here') }, notes: [] }]);
  });

  test('50,000 errors from one line, each with another label, are one row with the exact count', async () => {
    const { report } = await rig.record(`
      device.onuncapturederror = (event) => event.preventDefault();
      const layout = device.createBindGroupLayout({ entries: [] });
      const resource = device.createSampler();
      for (let i = 0; i < 50000; i++) {
        device.createBindGroup({ label: 'it\\'s "' + i.toString(36), layout, entries: [{ binding: 0, resource }] });
        if (i % 25000 === 24999) await kit.roundTrip(device);
      }`);
    expect(report.problems.map(({ count }) => count)).toEqual([50_000]);
    expect(JSON.stringify(report).length).toBeLessThan(20_000);
  });

  test('at a limit the earliest entries stay, and the rest are counted', async () => {
    const { report } = await rig.record(
      `for (let i = 0; i < input.scopes + 5; i++) device.pushErrorScope(i % 2 ? 'validation' : 'internal');
      for (let i = 0; i < input.scopes + 5; i++) device.popErrorScope();
      device.createBuffer({ label: 'x'.repeat(1e6), size: 4, usage: 0 });`,
      LIMITS,
    );
    const pushes = report.scopes.reduce((sum, { count }) => sum + count, report.sources[0].omitted.scopes);
    expect([report.scopes.length, pushes]).toEqual([LIMITS.scopes, LIMITS.scopes + 5]);
    expect(report.objects[0].label).toHaveLength(LIMITS.label);
    expect(report.problems[0].message.length).toBeLessThanOrEqual(LIMITS.message);
  });

  if (browser === 'chromium') {
    const collect = async () => {
      const session = await rig.page.createCDPSession();
      await session.send('HeapProfiler.collectGarbage');
      const { usedSize } = await session.send('Runtime.getHeapUsage');
      await session.detach();
      return usedSize;
    };

    test('no GPU object that the page has dropped is kept alive, even one that a problem names', async () => {
      const { report } = await rig.record(`
        const other = await adapter.requestDevice();
        window.kept = [];
        window.refs = [new WeakRef(other)];
        const drop = (object) => (refs.push(new WeakRef(object)), object);
        class Scene { make() { this.texture = drop(kit.target(device)); kept.push(kit.buffer(device, 'VERTEX')); return this.texture; } }
        other.createBuffer({ size: 4, usage: 0 });
        const vertices = drop(kit.buffer(device, 'VERTEX'));
        const pipeline = drop(kit.renderPipeline(device));
        for (const count of [3, 'bad']) {
          const encoder = drop(device.createCommandEncoder());
          const pass = drop(encoder.beginRenderPass(kit.passTo(new Scene().make())));
          pass.setVertexBuffer(0, count === 'bad' ? drop(device.createBuffer({ size: 4, usage: 0 })) : vertices);
          pass.setPipeline(pipeline);
          pass.end();
          device.queue.submit([drop(encoder.finish())]);
        }
        drop(drop(device.createCommandEncoder()).beginComputePass()).setPipeline(drop(kit.kernel(device)));
        other.destroy();`);
      expect(report.problems.length).toBeGreaterThan(3);
      const alive = async () => (
        await collect(),
        rig.page.evaluate('refs.flatMap((ref) => ref.deref()?.constructor.name ?? [])')
      );
      await expect.poll(alive, { timeout: 10_000 }).toEqual([]);
    });

    test('memory is flat over many frames, with errors in some of them', async () => {
      await rig.record(`
        device.onuncapturederror = (event) => event.preventDefault();
        const [good, bad] = [kit.buffer(device, 'COPY_DST'), kit.buffer(device, 'COPY_SRC')];
        window.frames = async (count) => {
          await null;
          for (let n = 0; n < count; n++) {
            device.pushErrorScope('out-of-memory');
            device.popErrorScope();
            const encoder = device.createCommandEncoder({ label: 'frame ' + n });
            encoder.clearBuffer(n % 2 ? good : bad);
            device.queue.submit([encoder.finish()]);
            if (n % 100 === 99) await webgpuErrors.report();
          }
        };
        await frames(3000);`);
      const before = await collect();
      await rig.page.evaluate('frames(10000)');
      expect((await collect()) - before).toBeLessThan(300_000);
      expect(roots(await rig.report())).toMatchObject([{ count: 6500 }]);
    });
  }
});
