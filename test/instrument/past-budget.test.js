import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, roots, useRecorder } from '../support/recorder';

/** Has the browser accept a bind group, and then spends the stack budget on its like. What follows takes the shortcuts. */
const SPEND = `
  window.webgpuErrors?.configure({ stacks: input });
  const pipeline = kit.kernel(device);
  const layout = pipeline.getBindGroupLayout(0);
  const storage = kit.buffer(device, 'STORAGE COPY_DST', 512, 'storage');
  const entry = (resource = { buffer: storage }) => ({ binding: 0, resource });
  const bind = (rest) => device.createBindGroup({ layout, entries: [entry()], ...rest });
  bind();
  bind({ entries: [entry({ buffer: storage, offset: 256, size: 4 })] });
  await kit.roundTrip(device);
  const spender = device.createCommandEncoder();
  for (let i = 0; i < 3500; i++) {
    const pass = spender.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bind());
    pass.dispatchWorkgroups(0);
    pass.end();
  }`;

/** What two runs must agree on, although one of them took no stacks. */
function gist({ problems, objects }) {
  const local = (value) => JSON.parse(JSON.stringify(value).replace(/"[a-z0-9-]+:(?=[A-Za-z]+\d+")/g, '"'));
  return local({
    problems: problems.map(({ kind, call, message, args, command, related }) => ({
      kind,
      call,
      message,
      args,
      position: command?.position,
      related: related.map(({ role, call }) => [role, call]),
    })),
    objects: objects.map(({ id, type, label, state, descriptor }) => ({ id, type, label, state, descriptor })),
  });
}

describe.each(BROWSERS)('past the stack budget in %s', (browser) => {
  const rig = useRecorder(browser);

  async function recordBoth(body) {
    const [full, lean] = [await rig.record(SPEND + body, 'always'), await rig.record(SPEND + body, 'auto')];
    expect(lean.result).toEqual(full.result);
    expect(gist(lean.report)).toEqual(gist(full.report));
    return lean;
  }

  test('mistakes around passes and bind groups are told as they are with stacks', async () => {
    const { report } = await recordBoth(`
      function encode(label, work, descriptor) {
        const encoder = device.createCommandEncoder({ label });
        const pass = encoder.beginComputePass(descriptor);
        work(pass, encoder);
        device.queue.submit([encoder.finish()]);
        return pass;
      }
      const run = (pass, group, count = 1) => (pass.setPipeline(pipeline), pass.setBindGroup(0, group), pass.dispatchWorkgroups(count, 1, 1));
      encode('too many', (pass) => (run(pass, bind({ label: 'mine' }), 1e6), pass.end()), { label: 'begun' });
      encode('renamed', (pass) => ((pass.label = 'later'), pass.setBindGroup(99, bind()), pass.end()));
      encode('ended', (pass, encoder) => (pass.end(), encoder.beginComputePass().end(), pass.setPipeline(pipeline)));
      encode('ended twice', (pass) => (pass.end(), pass.end()));
      encode('open', (pass) => run(pass, bind()));
      encode('locked', (pass, encoder) => (encoder.clearBuffer(storage), pass.end()));
      encode('finished', (pass) => pass.end()).dispatchWorkgroups(1);
      encode('destroyed', (pass) => (run(pass, bind()), pass.end(), storage.destroy()));`);
    // Firefox lets the three commands on an ended pass go by.
    expect(roots(report).length).toBeGreaterThanOrEqual(browser === 'firefox' ? 5 : 8);
    expect(roots(report)[0]).toMatchObject({ call: 'GPUComputePassEncoder.dispatchWorkgroups', location: null });
    expect(report.objects.map(({ label }) => label)).toEqual(expect.arrayContaining(['mine', 'begun', 'later']));
  });

  test('a bind group that differs in any one thing from an accepted one is asked about', async () => {
    const body = `${SPEND}
      const empty = device.createBindGroupLayout({ entries: [] });
      const other = await adapter.requestDevice();
      const answers = [];
      const refuses = (on, work) => (on.pushErrorScope('validation'), work(), answers.push(on.popErrorScope()));
      const differ = (rest) => refuses(device, () => bind(rest));
      differ({ layout: empty });
      differ({ entries: [] });
      differ({ entries: [entry(), entry()] });
      differ({ entries: [{ ...entry(), binding: 1 }] });
      differ({ entries: [entry({ buffer: storage, offset: 4, size: 4 })] });
      differ({ entries: [entry({ buffer: storage, offset: 256, size: 260 })] });
      differ({ entries: [entry({ buffer: storage, size: 0 })] });
      differ({ entries: [entry({ buffer: storage, offset: '4' })] });
      differ({ entries: [entry({ buffer: storage, get offset() { return 8; } })] });
      differ({ entries: [entry(Object.assign(Object.create({ offset: 12 }), { buffer: storage }))] });
      differ({ entries: [entry({ buffer: kit.buffer(device, 'VERTEX') })] });
      differ({ entries: [entry(device.createSampler())] });
      differ({ entries: Object.assign([entry()], { *[Symbol.iterator]() {} }) });
      refuses(other, () => other.createBindGroup({ layout, entries: [entry()] }));
      return (await Promise.all(answers)).map((error) => error !== null);`;
    await rig.open('native');
    const native = await rig.start(rig.publish(body));
    // Chromium reads an array by its indexes, whatever iterator it has.
    const refusals = browser === 'chromium' ? 13 : 14;
    expect(native.filter(Boolean)).toHaveLength(refusals);
    const { result, report } = await rig.record(body, 'auto');
    expect(result).toEqual(native);
    // Without stacks, those with like messages share a row.
    expect(roots(report).flatMap(({ call, count }) => Array(count).fill(call))).toEqual(
      Array(refusals).fill('GPUDevice.createBindGroup'),
    );
  });

  test.each(['always', 'auto'])(
    'with stacks %s, a bind group is asked about again once a resource is destroyed',
    async (stacks) => {
      const { result, report } = await rig.record(
        `${SPEND}
      const texture = kit.target(device, { usage: GPUTextureUsage.TEXTURE_BINDING });
      const sampled = { layout: device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, texture: {} }] }), entries: [entry(texture.createView())] };
      bind(sampled);
      await kit.roundTrip(device);
      storage.destroy();
      texture.destroy();
      const refused = [];
      for (const rest of [{}, sampled]) {
        device.pushErrorScope('validation');
        bind(rest);
        if (await device.popErrorScope()) refused.push('GPUDevice.createBindGroup');
      }
      return refused;`,
        stacks,
      );
      // Chromium waits for the submit.
      expect(result).toHaveLength(browser === 'firefox' ? 2 : 0);
      expect(roots(report).map(({ call }) => call)).toEqual(result);
    },
  );

  test('getters, Proxies, exceptions and misspelt members are treated as they are with stacks', async () => {
    const { result, report } = await recordBoth(`
      const seen = [];
      const spy = (object) => new Proxy(object, { get: (target, key) => (seen.push(String(key)), target[key]) });
      const encoder = device.createCommandEncoder();
      const attempt = (work) => { try { work(); } catch (error) { seen.push(error.message); } };
      device.createBindGroup(spy({ layout, entries: [entry()] }));
      device.createBindGroup({ layout, get entries() { return seen.push('getter'), [entry()]; } });
      bind({ entries: [entry({ buffer: storage, ofset: 256 })] });
      encoder.beginComputePass({ get label() { return seen.push('label'), 'read once'; } }).end();
      encoder.beginComputePass({ lable: 'stray' }).end();
      attempt(() => encoder.beginRenderPass({}));
      const pass = encoder.beginComputePass();
      attempt(() => pass.dispatchWorkgroups());
      attempt(() => pass.dispatchWorkgroups(1, -1));
      attempt(() => pass.setBindGroup(0, storage));
      pass.end();
      attempt(() => GPUDevice.prototype.createBindGroup.call(storage, { layout, entries: [entry()] }));
      encoder.finish();
      return seen;`);
    expect(result.slice(0, 5)).toEqual(['label', 'entries', 'layout', 'getter', 'label']);
    expect(roots(report).map(({ kind }) => kind)).toEqual(Array(5).fill('exception'));
    expect(
      advice(report)
        .map(({ message }) => message)
        .join(),
    ).toMatch(/ofset.*lable/);
  });
});
