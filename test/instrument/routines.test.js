import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { HEAD, outline, roots, SPEND_START_UP, STANDALONE, useRecorder } from '../support/recorder';

/** Counts the error scopes and the stacks that are taken. It runs before the recorder, which then calls through it. */
const COUNTERS = `<script>
  window.taken = { scopes: 0, stacks: 0 };
  for (const [owner, key, counter] of [[GPUDevice.prototype, 'pushErrorScope', 'scopes'], [Error, 'captureStackTrace', 'stacks']]) {
    const original = owner[key];
    owner[key] = function (...args) { taken[counter]++; return original.apply(this, args); };
  }
</script>`;

/**
 * The recorder's clock stands still, so that no pause of the machine refills the budget. A bound function looks native,
 * which keeps the recorder from looking for the real clock.
 */
const STILL_CLOCK = '<script>{ const time = performance.now(); performance.now = (() => time).bind(); }</script>';
const HELPERS = `
  device.onuncapturederror = (event) => event.preventDefault();
  const endFrame = async () => { device.queue.submit([]); await kit.roundTrip(device); await kit.nextTask(); };
  const count = (work) => { const before = { ...taken }; work(); return { scopes: taken.scopes - before.scopes, stacks: taken.stacks - before.stacks }; };`;

const BUSY = `${SPEND_START_UP}${HELPERS}
  const { createJobs } = await import('/test/instrument/pages/busy-program.js');
  const { job, usual, variants } = createJobs(device, await adapter.requestDevice(), canvas)[input];
  let cost;
  for (let frame = 0; frame < 60; frame++) {
    const done = [];
    cost = count(() => { for (let i = 0; i < (frame < 6 ? 20 : 150); i++) done.push(job(usual[i % usual.length])); });
    await endFrame();
    await Promise.all(done);
    if (cost.scopes + cost.stacks === 0) break;
  }
  const answers = variants.map((variant) => {
    device.pushErrorScope('validation');
    job(variant);
    return device.popErrorScope();
  });
  return { cost, refused: (await Promise.all(answers)).map((error) => error !== null) };`;

/** Frames of 2,002 draws, less three times `skip`, of which two can be made to fail. The start-up lasts ten of them. */
const DRAWS = `${HELPERS}
  const pipeline = kit.renderPipeline(device, { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }] });
  const [vertices, short] = [kit.buffer(device, 'VERTEX', 48), kit.buffer(device, 'VERTEX', 16)];
  const target = kit.passTo(kit.target(device));
  function frame({ skip = 0, first = 3, second = 3, source = vertices }) {
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass(target);
    pass.setPipeline(pipeline);
    pass.setVertexBuffer(0, vertices);
    const others = (count) => { for (let i = 0; i < count; i++) pass.draw(3, 0); };
    others(700 - skip);
    pass.draw(first, 1); // first
    others(700);
    pass.setVertexBuffer(0, source);
    pass.draw(second, 1); // second
    pass.setVertexBuffer(0, vertices);
    others(600 - 2 * skip);
    pass.end();
    encoder.finish();
  }
  async function run(frames, options) {
    let cost;
    for (let n = 0; n < frames; n++) {
      const before = { ...taken };
      frame(options(n));
      await endFrame();
      await webgpuErrors.report();
      cost = { stacks: taken.stacks - before.stacks, draws: window.replayed };
      window.replayed = 0;
    }
    return cost;
  }`;

/** Counts the draws that the browser gets beside the page's own. */
const REPLAY_COUNTER = `<script>{
  window.replayed = 0;
  const { draw } = GPURenderPassEncoder.prototype;
  GPURenderPassEncoder.prototype.draw = function (...args) { replayed++; return draw.apply(this, args); };
}</script>`;

describe.each(BROWSERS)('calls that a page makes many times a frame, in %s', (browser) => {
  const rig = useRecorder(browser);

  async function run(kind, body, input) {
    rig.server.routes['/bare'] = `${HEAD}<script>window.taken = { scopes: 0, stacks: 0 }</script><body>`;
    rig.server.routes['/counted'] = `${HEAD}${STILL_CLOCK}${COUNTERS}${REPLAY_COUNTER}${STANDALONE}<body>`;
    await rig.open(kind);
    return rig.start(rig.publish(body), input);
  }

  const lineIn = (body, mark) => body.split('\n').findIndex((line) => line.endsWith(`// ${mark}`)) + 1;

  test.each([
    'kernels',
    'pipelines',
    'largeBuffers',
    'encoders',
    'staging',
    'mapping',
    'views',
    'textureWrites',
    'imageCopies',
    'bundles',
    'passes',
    'passState',
    'canvas',
    'shaders',
  ])('%s cost no scope and no stack, and each mistake among them still has its call', async (name) => {
    const native = await run('bare', BUSY, name);
    const { cost, refused } = await run('counted', BUSY, name);
    const report = await rig.report();
    const keepsScopes = browser === 'firefox' && name === 'canvas';
    expect(cost).toEqual({ scopes: keepsScopes ? 150 : 0, stacks: 0 });
    expect(native.refused).toContain(true);
    expect(refused).toEqual(native.refused);
    expect(report.problems.filter(({ call }) => call === null)).toEqual([]);
    const given = report.problems.reduce((sum, { delivered }) => sum + delivered, 0);
    expect(given).toBe(refused.filter(Boolean).length);
  });

  test('the lists of routine calls and commands are read as the browser reads them', async () => {
    const body = `${SPEND_START_UP}${HELPERS}
      const layout = kit.kernel(device).getBindGroupLayout(0);
      const buffer = kit.buffer(device, 'STORAGE', 16);
      const entry = () => ({ binding: 0, resource: { buffer } });
      const commands = () => device.createCommandEncoder().finish();
      const pass = device.createCommandEncoder().beginRenderPass(kit.passTo(kit.target(device)));
      const group = device.createBindGroup({ layout, entries: [entry()] });
      const bundle = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] }).finish();
      const calls = [
        [() => 0, (list) => pass.setBindGroup(0, group, list)],
        [() => bundle, (list) => pass.executeBundles(list)],
        [() => 0, (list) => pass.setBlendConstant(list)],
        [entry, (entries) => device.createBindGroup({ layout, entries })],
        [commands, (list) => device.queue.submit(list)],
      ];
      for (let frame = 0; frame < 4; frame++) {
        for (let i = 0; i < 20; i++) for (const [item, call] of calls) try { call([item()]); } catch {}
        await endFrame();
      }
      let reads;
      const withGetter = (list, get) => Object.defineProperty(list, 0, { get: () => (reads.push('getter'), get(list)) });
      const lists = [
        (item) => new Proxy([item()], { get: (list, key) => (reads.push(String(key)), list[key]) }),
        (item) => withGetter([], item),
        (item) => withGetter([], () => { throw new RangeError('from a getter'); }),
        (item) => withGetter([0, null], (list) => ((list.length = 1), item())),
        (item) => withGetter([0], (list) => (list.push(7), item())),
        (item) => Object.assign([item()], { [Symbol.iterator]: undefined }),
        (item) => [item(), undefined],
        (item) => [item(), buffer],
      ];
      return calls.flatMap(([item, call]) => lists.map((list) => {
        reads = [];
        try { call(list(item)); } catch (error) { reads.push(String(error)); }
        return reads;
      }));`;
    const native = await run('bare', body);
    expect(native.flat()).toContain('RangeError: from a getter');
    expect(await run('counted', body)).toEqual(native);
  });

  test('a large buffer keeps its scopes unless it takes the place of destroyed ones', async () => {
    const body = `${HELPERS}
      const make = (times, size) => Array.from({ length: times }, () => kit.buffer(device, 'STORAGE', size));
      const scopesOf = (work) => count(work).scopes / 2;
      const [first, refused] = [make(8, 2 ** 20), make(8, 2 ** 40)];
      await endFrame();
      const whileKept = scopesOf(() => make(8, 2 ** 20));
      for (const buffer of [...first.slice(0, 3), first[0], ...refused]) buffer.destroy();
      return [whileKept, scopesOf(() => make(8, 2 ** 20))];`;
    expect(await run('counted', body)).toEqual([8, 5]);
  });

  test('of the layouts that routine calls have made, only the one that was given a label has it', async () => {
    const body = `${SPEND_START_UP}${HELPERS}
      const kernel = kit.kernel(device);
      for (let frame = 0; frame < 4; frame++) {
        for (let i = 0; i < 20; i++) kernel.getBindGroupLayout(0);
        await endFrame();
      }
      const layouts = [0, 1, 2].map(() => kernel.getBindGroupLayout(0));
      layouts[0].label = 'first';
      layouts[2].label = 'third';
      webgpuErrors.configure({ stacks: 'always' });
      device.createBindGroup({ layout: layouts[0], entries: [] });
      device.createBindGroup({ layout: layouts[1], entries: [] });
      device.createBindGroup({ layout: layouts[2], entries: [] });`;
    await run('counted', body);
    const { problems, objects } = await rig.report();
    const layoutOf = (problem) =>
      objects.find(({ id, type }) => type === 'GPUBindGroupLayout' && problem.objects.includes(id));
    expect(problems.map((problem) => layoutOf(problem).label)).toEqual(['first', '', 'third']);
  });

  test('on a heavy page one readback a frame costs no scope, and a mistake in it has its line', async () => {
    const body = `${SPEND_START_UP}${HELPERS}
      const buffer = kit.buffer(device, 'MAP_READ COPY_DST', 64);
      let scopes;
      for (const offset of [0, 0, 0, 0, 4]) {
        let mapped;
        const mapping = count(() => (mapped = buffer.mapAsync(GPUMapMode.READ, offset, 8))); // here
        if (await mapped.then(() => true, () => false)) scopes = mapping.scopes + count(() => buffer.unmap()).scopes;
        await endFrame();
      }
      return scopes;`;
    expect(await run('counted', body)).toBe(0);
    const call = `mapAsync:${lineIn(body, 'here')}`;
    expect(outline(await rig.report())).toEqual([`validation ${call}`, `rejection ${call} ← ${call}`]);
  });

  test('a draw that fails in every frame is counted without a stack or a replay', async () => {
    const body = `${DRAWS} return run(60, () => ({ second: 4 }));`;
    const cost = await run('counted', body);
    expect(outline(await rig.report())).toEqual([`validation draw:${lineIn(body, 'second')} ×60`]);
    expect(cost.draws).toBe(2_002);
    expect(cost.stacks).toBeLessThan(10);
  });

  test.each([
    ['its arguments are wrong', '{ skip: n, second: 4 }'],
    ['its state is wrong', '{ skip: n, source: short }'],
    ['its arguments grow', '{ second: 4 + n }'],
  ])('in frames that change, a draw is replayed only by itself when %s', async (_, options) => {
    const body = `${DRAWS} return run(70, (n) => (${options}));`;
    const cost = await run('counted', body);
    expect(outline(await rig.report())).toEqual([`validation draw:${lineIn(body, 'second')} ×70`]);
    expect(cost.draws).toBeLessThan(2_010);
  });

  test('in frames that change, a mistake that comes ahead of a known one gets its own row', async () => {
    const body = `${DRAWS}
      await run(50, (n) => ({ skip: n, second: 4 }));
      webgpuErrors.configure({ stacks: 'always' });
      await run(20, (n) => ({ skip: n, first: 5, second: 4 }));`;
    await run('counted', body);
    expect(outline(await rig.report())).toEqual([
      `validation draw:${lineIn(body, 'second')} ×50`,
      `validation draw:${lineIn(body, 'first')} ×20`,
    ]);
  });

  test.each([
    ['arguments', '{ second: 4 }'],
    ['place', '{ source: short }'],
  ])('a row that waits for its line slows few calls, and knows the repeat by its %s', async (_, options) => {
    const body = `${DRAWS}
      await run(15, (n) => (n === 14 ? ${options} : {}));
      const cost = await run(30, () => ({}));
      await run(1, () => (${options}));
      return cost;`;
    const cost = await run('counted', body);
    expect(cost.stacks).toBeLessThan(20);
    expect(outline(await rig.report())).toEqual([`validation draw:${lineIn(body, 'second')} ×2`]);
  });

  test('if a routine call is refused after all, the page gets the error, and the repeat has its line', async () => {
    const body = `${SPEND_START_UP}${HELPERS}
      const heard = [];
      device.onuncapturederror = (event) => heard.push(event.preventDefault());
      // A member that exists only through a Proxy's get trap is in no copy.
      const sample = (lod) => device.createSampler(new Proxy({}, { get: (_, key) => (key === 'lodMinClamp' ? lod : undefined) })); // here
      for (const bad of [0, 0, 0, -1, -2]) {
        for (let i = 0; i < 9; i++) sample(i === 0 ? bad : 0);
        await endFrame();
        await webgpuErrors.report();
      }
      return heard.length;`;
    expect(await run('counted', body)).toBe(2);
    expect(roots(await rig.report()).map(({ call, location }) => [call, location?.line])).toEqual([
      [null, undefined],
      ['GPUDevice.createSampler', lineIn(body, 'here')],
    ]);
  });
});
