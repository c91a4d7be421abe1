import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { outline, useRecorder } from '../support/recorder';

/** Four frames of kernels, after which all their calls are routine and take the shortcuts, though stacks are left. */
const BUSY = `
  webgpuErrors.configure({ stacks: input });
  device.onuncapturederror = (event) => event.preventDefault();
  const [pipeline, twin] = [kit.kernel(device), kit.kernel(device)];
  class Kernel {
    run({ from = pipeline, before, late, after } = {}) {
      const buffer = kit.buffer(device, 'STORAGE');
      const layout = from.getBindGroupLayout(0); // layout
      const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer } }] }); // group
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      before?.(pass, group);
      pass.setBindGroup(0, group, []);
      pass.dispatchWorkgroups(1); // dispatch
      pass.end();
      const commands = encoder.finish();
      late?.(buffer, encoder);
      device.queue.submit([commands]); // submit
      after?.(commands);
      return group;
    }
  }
  const run = (options) => new Kernel().run(options);
  for (let frame = 0; frame < 4; frame++) {
    for (let i = 0; i < 10; i++) (run(), twin.getBindGroupLayout(0));
    await kit.roundTrip(device);
    await kit.nextTask();
  }`;

const linesOf = ({ problems }) =>
  problems.map(({ call, location, related }) => [
    call,
    location?.line,
    related.map((other) => [other.role, other.call, other.location?.line]),
  ]);

describe.each(BROWSERS)('the start-up of a busy page in %s', (browser) => {
  const rig = useRecorder(browser);

  test('a mistake that comes once has all its lines, just as without the shortcuts', async () => {
    const body = `${BUSY}
      run({ from: twin });
      run({ late: (buffer) => buffer.destroy() });
      run({ late: (_, encoder) => encoder.finish() });
      run({ after: (commands) => device.queue.submit([commands]) });`;
    const [full, lean] = [await rig.record(body, 'always'), await rig.record(body, 'auto')];
    expect(lean.report.problems.length).toBeGreaterThanOrEqual(5);
    expect(linesOf(lean.report).flat(3)).not.toContain(undefined);
    expect(linesOf(lean.report)).toEqual(linesOf(full.report));
  });

  test('commands that throw have their lines, and so has the next one', async () => {
    const { report, line } = await rig.record(
      `${BUSY}
      run({
        before(pass, group) {
          try { pass.dispatchWorkgroups(-1); } catch {} // number
          try { pass.setBindGroup(0, group, [-1]); } catch {} // list
          pass.dispatchWorkgroups(1); // unbound
        },
      });`,
      'auto',
    );
    expect(outline(report)).toEqual([
      `exception dispatchWorkgroups:${line('number')}`,
      `exception setBindGroup:${line('list')}`,
      `validation dispatchWorkgroups:${line('unbound')}`,
      `validation submit:${line('submit')} ← dispatchWorkgroups:${line('unbound')}`,
    ]);
  });

  if (browser === 'chromium') {
    test('a routine object that is kept lets go of what made it, and still has its line', async () => {
      const { line } = await rig.record(
        `${BUSY}
        const make = (kernel) => ((window.maker = new WeakRef(kernel)), kernel.run());
        const kept = make(new Kernel());
        window.fail = () => run({ before: (pass) => (pass.setPipeline(twin), pass.setBindGroup(0, kept), pass.dispatchWorkgroups(1)) });`,
        'auto',
      );
      const session = await rig.page.createCDPSession();
      const isAlive = async () => {
        await session.send('HeapProfiler.collectGarbage');
        return rig.page.evaluate('maker.deref() !== undefined');
      };
      await expect.poll(isAlive).toBe(false);
      await rig.page.evaluate('void fail()');
      const { objects } = await rig.report();
      const createdAt = (type) => objects.filter((each) => each.type === type).map(({ created }) => created?.line);
      expect(['GPUBindGroup', 'GPUBindGroupLayout'].map(createdAt)).toEqual([[line('group')], [line('layout')]]);
    });
  }
});
