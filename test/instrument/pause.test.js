import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { openDevtools } from '../support/extension';
import { HEAD, lineOf, roots, SPEND_START_UP, STANDALONE, useRecorder } from '../support/recorder';
import { sections } from './frames';

/** One bad call on each line; each is to stop in its own call. */
const CREATIONS = `
  const sampled = kit.target(device, { usage: GPUTextureUsage.TEXTURE_BINDING });
  const module = device.createShaderModule({ code: kit.TRIANGLE });
  const empty = device.createBindGroupLayout({ entries: [] });
  const local = 'live';
  device.createBuffer({ size: 4, usage: 0 }); // createBuffer
  device.createBuffer({ size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.INDEX, mappedAtCreation: true }); // createBuffer
  device.createTexture({ size: [0, 0], format: 'depth24plus', usage: GPUTextureUsage.RENDER_ATTACHMENT }); // createTexture
  sampled.createView({ baseMipLevel: 3 }); // createView
  device.createSampler({ maxAnisotropy: 4 }); // createSampler
  device.createQuerySet({ type: 'occlusion', count: 1e6 }); // createQuerySet
  device.createBindGroupLayout({ entries: [{ binding: 5000, visibility: 1, buffer: {} }] }); // createBindGroupLayout
  device.createPipelineLayout({ bindGroupLayouts: Array(9).fill(empty) }); // createPipelineLayout
  device.createBindGroup({ layout: empty, entries: [{ binding: 0, resource: sampled.createView() }] }); // createBindGroup
  device.createShaderModule({ code: 'fn f() { oops }' }); // createShaderModule
  device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'vs' } }); // createComputePipeline
  device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets: [{ format: 'r8uint' }] } }); // createRenderPipeline
  try { device.queue.writeBuffer(kit.buffer(device, 'COPY_DST'), 0, new Uint8Array(3)); } catch {} // writeBuffer
  try { device.createCommandEncoder().clearBuffer(null); } catch {} // clearBuffer`;

/** Draws six meshes through one helper, each frame. The fourth is too small from frame `input.from` on. */
const FRAMES = `
  const pipeline = kit.renderPipeline(device, { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }] });
  const [large, small, texture] = [kit.buffer(device, 'VERTEX'), kit.buffer(device, 'VERTEX', 16), kit.target(device)];
  function drawMesh(pass, vertices, mesh, frame) {
    pass.setVertexBuffer(0, vertices);
    pass.draw(3); // draw
  }
  window.frame = 0;
  window.mend = () => void (input.from = Infinity);
  window.run = async (count) => {
    for (let i = 0; i < count; i++) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass(kit.passTo(texture));
      pass.setPipeline(pipeline);
      frame++;
      for (let mesh = 1; mesh <= 6; mesh++) drawMesh(pass, mesh === 4 && frame >= input.from ? small : large, mesh, frame);
      pass.end();
      device.queue.submit([encoder.finish()]); // submit
      await webgpuErrors.report();
    }
  };
  await window.run(input.frames);`;

/** Valid objects of every kind that has a probe, in the states and forms most likely to mislead one. */
const VALID_OBJECTS = `
  const { COPY_SRC, COPY_DST, TEXTURE_BINDING, STORAGE_BINDING, RENDER_ATTACHMENT } = GPUTextureUsage;
  for (const usage of Object.values(GPUBufferUsage)) for (const mappedAtCreation of [false, true]) for (const size of [0, 16]) {
    device.createBuffer({ size, usage, mappedAtCreation });
  }
  for (const format of ['r8unorm', 'rgba8unorm-srgb', 'rgba32float', 'rg16uint', 'r32sint', 'stencil8', 'depth16unorm', 'depth24plus-stencil8', 'depth32float']) {
    for (const usage of [COPY_SRC, TEXTURE_BINDING, RENDER_ATTACHMENT]) {
      const texture = device.createTexture({ size: [8, 8, 6], mipLevelCount: 2, format, usage });
      if (usage !== COPY_SRC) texture.createView({ dimension: 'cube', baseMipLevel: 1, usage });
      if (format.includes('stencil')) texture.createView({ aspect: 'stencil-only' });
    }
  }
  device.createTexture({ size: [8], dimension: '1d', format: 'r32float', usage: STORAGE_BINDING }).createView({ mipLevelCount: 1 });
  device.createTexture({ size: [4, 4, 4], dimension: '3d', format: 'r8unorm', usage: COPY_DST }).createView({ mipLevelCount: 1 });
  kit.target(device, { format: 'depth24plus', sampleCount: 4 }).createView({ aspect: 'depth-only' });
  kit.target(device, { viewFormats: ['rgba8unorm-srgb'] }).createView({ format: 'rgba8unorm-srgb' });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'bgra8unorm', viewFormats: ['bgra8unorm-srgb'] });
  context.getCurrentTexture().createView({ format: 'bgra8unorm-srgb' });
  device.createSampler({ compare: 'less' });
  device.createSampler({ magFilter: 'linear', minFilter: 'linear', mipmapFilter: 'linear', maxAnisotropy: 8 });
  device.createQuerySet({ type: 'occlusion', count: 2 });
  device.createPipelineLayout({ bindGroupLayouts: [] });
  device.createShaderModule({ code: 'override n: u32; override m = n * 2; var<workgroup> w: array<u32, n>; @compute @workgroup_size(n) fn main() { w[0] = m; } // end' });
  const module = device.createShaderModule({ code: kit.TRIANGLE });
  device.createRenderPipeline({ layout: 'auto', vertex: { module }, depthStencil: { format: 'stencil8' } });
  device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets: [{ format: 'rgba16float' }, null] }, multisample: { count: 4 } });
  const storage = (binding, type) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } });
  const aliased = device.createBindGroupLayout({ entries: [storage(0, 'storage'), storage(1, 'read-only-storage')] });
  const resource = { buffer: device.createBuffer({ size: 16, usage: GPUBufferUsage.STORAGE, mappedAtCreation: true }) };
  device.createBindGroup({ layout: aliased, entries: [{ binding: 0, resource }, { binding: 1, resource }] });`;

describe.each(BROWSERS)('pausing in %s', (browser) => {
  const rig = useRecorder(browser, { own: [] });
  let devtools;
  beforeAll(async () => {
    await rig.open();
    devtools = await openDevtools(rig.page);
    await devtools.showDebugger();
  });
  afterAll(() => devtools?.close());

  /** Resumes each pause until `work` is done. `inspect` is an expression for the page's frame. */
  async function pausesDuring(work, inspect) {
    const pauses = [];
    let done = false;
    const finished = work.finally(() => (done = true));
    for (;;) {
      let stack;
      await expect.poll(async () => (stack = await devtools.pausedStack()) ?? done).toBeTruthy();
      if (!stack) return (await finished, pauses);
      const late = stack[0].function === 'pausedAfterTheCall';
      const own = stack.findIndex(({ url }) => !url.includes('webgpu-errors'));
      pauses.push({
        call: (await devtools.evaluateInFrame(0, 'call')).split('.')[1],
        ...(late
          ? { after: await devtools.evaluateInFrame(0, 'madeAt[0]') }
          : { line: stack[own].url.includes('/program-') && stack[own].line }),
        ...(inspect && !late && { value: await devtools.evaluateInFrame(own, inspect) }),
      });
      await devtools.resume();
    }
  }

  const configure = (settings) => rig.page.evaluate((given) => webgpuErrors.configure(given), settings);

  async function debug(settings, body, { input, inspect } = {}) {
    await rig.open();
    await configure(settings);
    const work = rig.start(rig.publish(body), input);
    const pauses = await pausesDuring(work.then(rig.report), inspect);
    return { pauses, result: await work, report: await rig.report(), line: (mark) => lineOf(body, `// ${mark}`) };
  }

  test("each bad creation and exception stops in its call, with the page's frame next and live", async () => {
    const { pauses, report } = await debug({ pause: 'every' }, `${CREATIONS}\n return local;`, { inspect: 'local' });
    const expected = CREATIONS.split('\n').flatMap((text, index) => {
      const call = /\/\/ (\w+)$/.exec(text)?.[1];
      return call ? { call, line: index + 1, value: 'live' } : [];
    });
    expect(pauses).toEqual(expected);
    expect(roots(report)).toHaveLength(expected.length);
  });

  test("'first' stops once, and the browser's message is filled in after the resume", async () => {
    const { pauses, report } = await debug({ pause: 'first' }, CREATIONS);
    expect(pauses).toEqual([{ call: 'createBuffer', line: 6 }]);
    const [{ id, message }] = report.problems;
    expect(report.sources[0].pause).toMatchObject({ state: 'resumed', timing: 'in-call', problem: id, message });
  });

  test('a submit of something destroyed, mapped or reused stops in the submit, once, and runs nothing twice', async () => {
    const { pauses, result, line } = await debug(
      { pause: 'every' },
      `const pipeline = kit.kernel(device);
      const count = (storage) => {
        const encoder = device.createCommandEncoder();
        const pass = encoder.beginComputePass();
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, kit.bind(device, pipeline, storage));
        pass.dispatchWorkgroups(1);
        pass.end();
        return encoder.finish();
      };
      const [counter, gone] = [kit.buffer(device, 'STORAGE COPY_SRC', 4), kit.buffer(device, 'STORAGE', 4)];
      const mapped = device.createBuffer({ size: 4, usage: GPUBufferUsage.STORAGE, mappedAtCreation: true });
      const [once, stale] = [count(counter), count(gone)];
      gone.destroy();
      device.queue.submit([stale]); // destroyed
      for (let i = 0; i < 5; i++) {
        device.queue.submit([count(mapped)]); // mapped
        device.queue.submit([count(counter)]);
        await kit.roundTrip(device);
      }
      device.queue.submit([once]);
      device.queue.submit([once]); // reused
      return kit.read(device, counter);`,
    );
    expect(pauses).toEqual(['destroyed', 'mapped', 'reused'].map((mark) => ({ call: 'submit', line: line(mark) })));
    expect(result).toEqual([6]);
  });

  test('a different mistake on the same line stops in its call, and the same one with other numbers does not', async () => {
    const { pauses, report } = await debug(
      { pause: 'every' },
      `const { MAP_READ, INDEX } = GPUBufferUsage;
      const usage = GPUTextureUsage.TEXTURE_BINDING;
      const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, buffer: {} }] });
      const bind = (kind, offset) => ({ layout, entries: [{ binding: 0, resource: { buffer: kit.buffer(device, kind, 1024), offset, size: 16 } }] });
      for (const [what, method, descriptor] of [
        ['usage', 'createBuffer', { size: 0, usage: MAP_READ | INDEX }],
        ['again', 'createBuffer', { size: 6, usage: MAP_READ | INDEX }],
        ['no usage', 'createBuffer', { size: 4, usage: 0 }],
        ['too large', 'createBuffer', { size: 2 ** 40, usage: INDEX | 8 }],
        ['empty', 'createTexture', { size: [0, 4], format: 'r8unorm', usage, mipLevelCount: 1 }],
        ['again', 'createTexture', { size: [9, 0], format: 'r8unorm', usage, mipLevelCount: 1 }],
        ['levels', 'createTexture', { size: [4, 4], format: 'r8unorm', usage, mipLevelCount: 9 }],
        ['unaligned', 'createBindGroup', bind('UNIFORM', 16)],
        ['again', 'createBindGroup', bind('UNIFORM', 272)],
        ['outside', 'createBindGroup', bind('UNIFORM', 1024)],
        ['not uniform', 'createBindGroup', bind('VERTEX', 0)],
        ['again', 'createBindGroup', bind('VERTEX', 256)],
        ['negative', 'createBuffer', { size: -3, usage: INDEX }],
        ['again', 'createBuffer', { size: -5, usage: INDEX }],
        ['no size', 'createBuffer', { usage: INDEX }],
      ]) try { device[method](descriptor); } catch {}`,
      { inspect: 'what' },
    );
    const wanted = [
      'usage',
      'no usage',
      'too large',
      'empty',
      'levels',
      'unaligned',
      'outside',
      'not uniform',
      'negative',
      'no size',
    ];
    // Firefox words an empty width and an empty height differently, so there the second is a problem of its own.
    const inCall = pauses.filter(({ after }) => !after);
    expect(inCall.map(({ value }) => value)).toEqual(wanted);
    expect(roots(report)).toHaveLength(pauses.length);
  });

  test('a different failing command among the same methods stops in its submit too', async () => {
    const { pauses } = await debug(
      { pause: 'every' },
      `const buffer = kit.buffer(device, 'COPY_DST', 16);
      for (const [offset, size] of [[0, 64], [0, 128], [2, 4], [6, 4]]) {
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(buffer, offset, size);
        device.queue.submit([encoder.finish()]);
        await webgpuErrors.report();
      }`,
      { inspect: '[offset, size]' },
    );
    expect(pauses).toMatchObject([
      { call: 'submit', value: [0, 64] },
      { call: 'submit', value: [2, 4] },
    ]);
  });

  test('a mistake in frames that keep changing stops once', async () => {
    const { pauses } = await debug(
      { pause: 'every' },
      `const buffer = kit.buffer(device, 'COPY_DST', 16);
      for (let frame = 0; frame < 12; frame++) {
        const encoder = device.createCommandEncoder();
        for (let more = 0; more < frame; more++) encoder.insertDebugMarker('');
        encoder.clearBuffer(buffer, 0, 64);
        device.queue.submit([encoder.finish()]);
        await (frame < 3 ? new Promise(setTimeout) : webgpuErrors.report());
      }`,
    );
    expect(pauses).toMatchObject([{ call: 'submit' }]);
  });

  test('a command that is known to fail stops in that command, also on a heavy page, and a valid one does not', async () => {
    const { line } = await debug({ pause: 'off' }, `${SPEND_START_UP.replaceAll('\n', '')}${FRAMES}`, {
      input: { from: 1, frames: 6 },
    });
    await configure({ pause: 'every' });
    const pauses = await pausesDuring(rig.page.evaluate('run(3)'), '[mesh, frame]');
    expect(pauses).toEqual([{ call: 'draw', line: line('draw'), value: [4, 7] }]);

    await configure({ pause: 'first' });
    await rig.page.evaluate('mend()');
    expect(await pausesDuring(rig.page.evaluate('run(3)'))).toEqual([]);
  });

  test('under a policy that forbids eval, it stops all the same', async () => {
    const headers = { 'content-security-policy': "script-src 'self'" };
    rig.server.routes['/strict'] = { body: `${HEAD}${STANDALONE}<body>`, headers };
    await rig.open('strict');
    await configure({ pause: 'first' });
    const work = rig.start(rig.publish('await new Promise(setTimeout); device.createBuffer({ size: 4, usage: 0 });'));
    expect(await pausesDuring(work.then(rig.report))).toEqual([{ call: 'createBuffer', line: 1 }]);
  });

  test('what only follows from an error that was paused on does not pause', async () => {
    const { pauses, line, report } = await debug(
      { pause: 'every' },
      `const view = kit.target(device, { size: [0, 0] }).createView({ mipLevelCount: 1 });
      for (let frame = 0; frame < 3; frame++) {
        const encoder = device.createCommandEncoder();
        encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] }).end();
        device.queue.submit([encoder.finish()]);
        device.createSampler({ maxAnisotropy: 2 + frame }); // sampler
        await kit.roundTrip(device);
      }`,
    );
    expect(pauses).toMatchObject([{ call: 'createTexture' }, { call: 'createSampler', line: line('sampler') }]);
    expect(report.problems.length).toBeGreaterThan(3);
  });

  test('a command stops at its submit, and then on the very occurrence: next frame, and after a reload', async () => {
    const input = { from: 3, frames: 6 };
    const { pauses, report, line } = await debug({ pause: 'every' }, FRAMES, { input, inspect: 'window.frame' });
    expect(pauses).toEqual([{ call: 'submit', line: line('submit'), value: 3 }]);
    const [{ id, occurrence }] = roots(report);
    expect(report.sources[0].pause.problem).toBe(id);

    await configure({ breakpoint: { id: 'next', occurrence } });
    const next = await pausesDuring(rig.page.evaluate('run(3)'), '[mesh, frame]');
    expect(next).toEqual([{ call: 'draw', line: line('draw'), value: [4, 7] }]);

    await rig.open();
    await configure({ breakpoint: { id: 'reload', occurrence } });
    const reloaded = await pausesDuring(
      rig.start(new URL(roots(report)[0].location.url).pathname, input),
      '[mesh, frame]',
    );
    expect(reloaded).toEqual([{ call: 'draw', line: line('draw'), value: [4, 3] }]);
  });

  test('a breakpoint on advice stops in its call: the write that has the NaN, a pass and a dispatch', async () => {
    const body = `
      const code = '@group(0) @binding(0) var<uniform> u: vec2f; @compute @workgroup_size(1) fn main() { _ = u * 2; }';
      const buffers = [0, 1, 2].map(() => kit.buffer(device, 'UNIFORM COPY_DST'));
      const [kernels, texture] = [buffers.map((buffer) => kit.program(device, code, [buffer])), kit.target(device)];
      const shapes = [0, 1].map(() => kit.program(device, kit.TRIANGLE));
      function step(encoder, at) {
        device.queue.writeBuffer(buffers[at], 0, new Float32Array([1, at === 1 ? NaN : 1])); // writeBuffer
        const pass = kernels[at](encoder.beginComputePass());
        if (at < 2) pass.dispatchWorkgroups(1);
        else pass.dispatchWorkgroups(Math.random() / 2 + 0.1); // dispatchWorkgroups
        pass.end();
        if (at === 0) kit.paint(encoder.beginRenderPass(kit.passTo(texture)), shapes[0]);
        if (at === 2) kit.paint(encoder.beginRenderPass(kit.passTo(texture)), shapes[1]); // beginRenderPass
      }
      window.run = async () => {
        for (let frame = 0; frame < 2; frame++) {
          await kit.roundTrip(device);
          kit.submit(device, (encoder) => [0, 1, 2].forEach((at) => step(encoder, at)));
          await webgpuErrors.report();
        }
      };
      await window.run();`;
    const { pauses, report, line } = await debug({ pause: 'every' }, body);
    expect(pauses).toEqual([]);
    await configure({ pause: 'off' });
    const stops = [];
    for (const { id, occurrence } of report.problems) {
      await configure({ breakpoint: { id, occurrence, problem: id } });
      stops.push(...(await pausesDuring(rig.page.evaluate('run()'), 'at')));
      expect((await rig.report()).sources[0].pause).toMatchObject({ problem: id, breakpoint: id });
    }
    const stopAt = (call, value) => ({ call, line: line(call), value });
    expect(stops).toHaveLength(3);
    expect(stops).toEqual(
      expect.arrayContaining([stopAt('writeBuffer', 1), stopAt('dispatchWorkgroups', 2), stopAt('beginRenderPass', 2)]),
    );
  });

  test('a rejection stops after the call with its stack, and a breakpoint then stops inside it', async () => {
    const body = `
      window.map = async () => {
        for (const usage of ['MAP_READ', 'UNIFORM']) await kit.buffer(device, usage).mapAsync(GPUMapMode.READ).catch(() => {}); // map
      };
      await map();`;
    const { pauses, report, line } = await debug({ pause: 'every' }, body);
    expect(pauses).toEqual([{ call: 'mapAsync', after: expect.stringMatching(new RegExp(`\\.js:${line('map')}:`)) }]);
    expect(report.sources[0].pause.timing).toBe('after-call');
    await configure({ pause: 'off', breakpoint: { id: 'next', occurrence: roots(report)[0].occurrence } });
    expect(await pausesDuring(rig.page.evaluate('map()'), 'usage')).toEqual([
      { call: 'mapAsync', line: line('map'), value: 'UNIFORM' },
    ]);
  });

  test('caught and muted errors pause only when the options say so', async () => {
    const url = rig.publish(`
      device.pushErrorScope('validation');
      device.createSampler({ maxAnisotropy: 2 });
      device.popErrorScope();
      device.createBuffer({ size: 4, usage: 0 });`);
    const calls = async (settings) => {
      await rig.open();
      await configure({ pause: 'every', ...settings });
      return (await pausesDuring(rig.start(url).then(rig.report))).map(({ call }) => call);
    };
    expect(await calls({ pauseOnCaught: false })).toEqual(['createBuffer']);
    const muted = [(await rig.report()).problems[1].signature];
    expect(await calls({ muted })).toEqual(['createSampler']);
    expect(await calls({ muted, pauseOnMuted: true })).toEqual(['createSampler', 'createBuffer']);
  });

  test('with hundreds of new bind groups a frame, the verdict falls back to the submit', async () => {
    const { pauses, report, line } = await debug(
      { pause: 'every' },
      `const pipeline = kit.kernel(device);
      const buffers = Array.from({ length: 600 }, (_, i) => kit.buffer(device, i < 590 ? 'STORAGE' : 'UNIFORM'));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const buffer of buffers) pass.setBindGroup(0, kit.bind(device, pipeline, buffer));
      pass.end();
      device.queue.submit([encoder.finish()]); // submit`,
    );
    // The ration refills with time, so on a slow machine one of the ten may still get a probe.
    expect([[{ call: 'submit', line: line('submit') }], [{ call: 'createBindGroup', line: false }]]).toContainEqual(
      pauses,
    );
    expect(report.sources[0].pause.problem).toBe(roots(report)[0].id);
  });

  test('a mistake that stops in a later repeat does not stop again for the first, which had no probe', async () => {
    const { pauses, report } = await debug(
      { pause: 'every' },
      `const pipeline = kit.kernel(device);
      const resources = Array.from({ length: 420 }, (_, i) => kit.buffer(device, i < 400 ? 'STORAGE' : 'UNIFORM'));
      for (const [i, buffer] of resources.entries()) {
        // The valid ones use up the ration of probes, and other work gives it time to refill.
        if (i >= 410) for (let more = 0; more < 20; more++) device.createSampler();
        kit.bind(device, pipeline, buffer);
      }`,
    );
    expect(pauses.map(({ call }) => call)).toEqual(['createBindGroup']);
    expect(roots(report).map(({ count }) => count)).toEqual([20]);
  });

  test('valid objects and random valid frames never pause, and compute what they would have', async () => {
    const input = fc.sample(fc.tuple(sections, fc.constantFrom(1, 4)), { seed: 11, numRuns: 10 });
    const { pauses, report, result } = await debug(
      { pause: 'every' },
      `${VALID_OBJECTS}
      const { createAssets, submitFrame } = await import('/test/instrument/pages/random-frame.js');
      const counts = [];
      for (const [sections, samples] of input) {
        const assets = createAssets(device, samples);
        counts.push([submitFrame(device, assets, sections).dispatches, ...(await kit.read(device, assets.counter))]);
      }
      return counts;`,
      { input },
    );
    // These frames are valid, but their passes clear each other's results and their uniforms are never written.
    const isTrue = ({ advice }) => ['cleared-before-read', 'buffer-never-written'].includes(advice?.rule);
    expect(report.problems.filter((problem) => !isTrue(problem))).toEqual([]);
    expect(pauses).toEqual([]);
    expect(result.map(([, counted]) => counted)).toEqual(result.map(([dispatched]) => dispatched));
  });

  // Last, since the browser may give no adapter afterwards. Firefox offers no way to lose a device.
  if (browser === 'chromium') {
    test('a device that is really lost is an error, pauses after the fact, and lets report() finish', async () => {
      await debug({ pause: 'every' }, `device.createSampler();`);
      const session = await rig.browser.target().createCDPSession();
      const lost = rig.page.evaluate(async () => {
        let gone = false;
        window.device.lost.then(() => (gone = true));
        // Verdicts are out at every moment.
        while (!gone) await new Promise((resolve) => setTimeout(resolve, 5, window.device.createSampler()));
      });
      await session.send('Browser.crashGpuProcess');
      expect((await devtools.waitForPause())[0].function).toBe('pausedAfterTheCall');
      await devtools.resume();
      await lost;
      const { problems, devices } = await rig.report();
      expect(problems).toMatchObject([{ kind: 'device-lost', severity: 'error', reason: 'unknown', call: null }]);
      expect(devices[0].lost.message).toBe(problems[0].message);
    });
  }
});
