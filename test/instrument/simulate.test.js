import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { outline, useRecorder } from '../support/recorder';

/** On the first line of a program, so that its line numbers stay. */
const START =
  "const { simulate, watch } = await import('/dist/lib/index.js'); " +
  'const heard = []; device.onuncapturederror = (event) => { heard.push(event.error); event.preventDefault(); }; ' +
  'const kinds = (errors) => errors.map((error) => error && error.constructor.name); const MB = 1 << 20, { COPY_DST } = GPUBufferUsage;';

/** A whole report as `outline` gives it, with what is said of each problem's simulation. */
const marked = (report) =>
  outline(report).map((line, at) => {
    const { simulated, noticed } = report.problems[at];
    return simulated || noticed !== undefined ? `${line} [${simulated && 'simulated'}, ${noticed}]` : line;
  });

const COMPUTE = `{ label, layout: 'auto', compute: { module: device.createShaderModule({ code: kit.KERNEL }), entryPoint } }`;
const PIPELINES = ` const compute = (label, entryPoint) => (${COMPUTE});`;

describe.each(BROWSERS)('in %s', (name) => {
  const rig = useRecorder(name);
  const record = (body) => rig.record(START + body);

  describe('out-of-memory', () => {
    test('fails buffers and textures from the size on, by the route of the specification', async () => {
      const { result, report } = await record(`
        const end = simulate('out-of-memory=4MB');
        device.pushErrorScope('out-of-memory');
        device.createBuffer({ size: 4 * MB - 4, usage: COPY_DST });
        device.createTexture({ size: [1024, 1023], format: 'rgba8unorm', usage: 4 });
        const small = await device.popErrorScope();
        for (const filter of ['out-of-memory', 'out-of-memory', 'validation', 'internal']) device.pushErrorScope(filter);
        device.createBuffer({ size: 4 * MB, usage: COPY_DST });
        const nested = await Promise.all([1, 2, 3, 4].map(() => device.popErrorScope()));
        device.createTexture({ label: 'atlas', size: [1024, 1023], mipLevelCount: 2, format: 'rgba8unorm', usage: 4 });
        await kit.roundTrip(device);
        const counts = (await webgpuErrors.report()).sources[0].simulations;
        end();
        device.queue.writeBuffer(device.createBuffer({ size: 8 * MB, usage: COPY_DST }), 0, new Uint8Array(4));
        await kit.roundTrip(device);
        return { small, nested: kinds(nested), heard: kinds(heard), message: heard[0].message, counts };`);
      expect(result).toEqual({
        small: null,
        nested: [null, null, 'GPUOutOfMemoryError', null],
        heard: ['GPUOutOfMemoryError'],
        message: 'There is not enough memory for the texture "atlas" of 5236736 bytes. Simulated by WebGPU Errors.',
        counts: [{ what: 'out-of-memory=4MB', hits: 2 }],
      });
      expect(marked(report)).toEqual([
        'out-of-memory createBuffer:8 [simulated, true]',
        'out-of-memory createTexture:10 [simulated, false]',
      ]);
      expect(report.problems.map(({ delivered }) => delivered)).toEqual([1, 0]);
      expect(report.sources[0].simulations).toBeUndefined();
    });

    test('gives objects that the browser holds invalid, with the attributes that were asked for', async () => {
      const { result, report } = await record(`
        simulate('out-of-memory=1KB');
        let reads = 0;
        const buffer = device.createBuffer({ label: 'big', get size() { reads++; return '2048'; }, usage: COPY_DST, mappedAtCreation: true });
        const seen = [buffer.label, buffer.size, buffer.usage, buffer.mapState, buffer.getMappedRange().byteLength, reads];
        buffer.unmap();
        device.queue.writeBuffer(buffer, 0, new Uint8Array(4));
        const texture = device.createTexture({ size: { width: 32, height: 16, depthOrArrayLayers: 2 }, format: 'r8unorm', usage: 6 });
        device.pushErrorScope('validation');
        device.queue.writeTexture({ texture }, new Uint8Array(1), {}, [1, 1]);
        const caught = await device.popErrorScope();
        seen.push(texture.width, texture.height, texture.depthOrArrayLayers, texture.format, texture.usage);
        await kit.roundTrip(device);
        return { seen, errors: kinds([caught, ...heard]) };`);
      expect(result).toEqual({
        seen: ['big', 2048, 8, 'mapped', 2048, 1, 32, 16, 2, 'r8unorm', 6],
        errors: ['GPUValidationError', 'GPUOutOfMemoryError', 'GPUValidationError', 'GPUOutOfMemoryError'],
      });
      expect(marked(report)).toEqual([
        'out-of-memory createBuffer:4 [simulated, false]',
        'validation writeBuffer:7 ← createBuffer:4 [simulated, false]',
        'out-of-memory createTexture:8 [simulated, false]',
        'validation writeTexture:10 ← createTexture:8 [simulated, true]',
      ]);
    });

    test('leaves a call that is wrong by itself its own error or exception', async () => {
      const { result, report } = await record(`
        simulate('out-of-memory=0');
        device.createBuffer({ size: MB, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.MAP_WRITE });
        let thrown;
        try { device.createTexture({ size: [4, 4], format: 'nonsense', usage: 4 }); } catch (error) { thrown = error; }
        await kit.roundTrip(device);
        return kinds([thrown, ...heard]);`);
      expect(result).toEqual(['TypeError', 'GPUValidationError']);
      expect(marked(report)).toEqual(['validation createBuffer:3', 'exception createTexture:5']);
      expect(report.sources[0].simulations).toEqual([{ what: 'out-of-memory=0', hits: 0 }]);
    });

    test('fails a call that had become routine, each time, and no longer once it has ended', async () => {
      const { report } = await record(`
        const frames = async (count) => { for (let frame = 0; frame < count; frame++) {
          for (let at = 0; at < 20; at++) device.createBuffer({ size: 4096, usage: COPY_DST }).destroy();
          device.queue.submit([]);
          await kit.roundTrip(device);
        } };
        await frames(4);
        const end = simulate('out-of-memory=4096');
        await frames(2);
        end();
        await frames(2);`);
      expect(marked(report)).toEqual(['out-of-memory createBuffer:3 ×40 [simulated, false]']);
    });
  });

  describe('internal', () => {
    test('fails the next valid pipeline, once', async () => {
      const { result, report } = await record(`${PIPELINES}
        simulate('internal');
        device.createComputePipeline(compute('wrong', 'missing'));
        await kit.roundTrip(device);
        device.pushErrorScope('internal');
        const failed = device.createComputePipeline(compute('blur'));
        const fine = device.createComputePipeline(compute('sharpen'));
        const caught = await device.popErrorScope();
        for (const pipeline of [fine, failed]) kit.submit(device, (encoder) => {
          const pass = encoder.beginComputePass();
          pass.setPipeline(pipeline);
          pass.end();
        });
        return { caught: kinds([caught]), message: caught.message, label: failed.label };`);
      expect(result).toEqual({
        caught: ['GPUInternalError'],
        message: 'The driver failed to compile the pipeline "blur". Simulated by WebGPU Errors.',
        label: 'blur',
      });
      expect(marked(report)).toEqual([
        'validation createComputePipeline:3',
        'internal createComputePipeline:6 [simulated, true]',
        'validation setPipeline:11 ← createComputePipeline:6 [simulated, false]',
        'validation submit:86 ← setPipeline:11 [simulated, false]',
      ]);
    });

    test('fails every pipeline with the label, and no other', async () => {
      const { result, report } = await record(`
        simulate('internal=sky', 'internal=water *');
        const labels = ['sky', 'sky box', 'water 1', 'deep water 1', '', 'sky'];
        const errors = [];
        for (const label of labels) {
          device.pushErrorScope('internal');
          kit.renderPipeline(device, { label });
          errors.push(await device.popErrorScope());
        }
        return kinds([...errors, ...heard]);`);
      expect(result).toEqual(['GPUInternalError', null, 'GPUInternalError', null, null, 'GPUInternalError']);
      expect(marked(report)).toEqual(['internal createRenderPipeline:18 ×3 [simulated, true]']);
    });

    test('rejects an asynchronous one with a GPUPipelineError, and says whether the page caught that', async () => {
      const { result, report } = await record(`${PIPELINES}
        simulate('internal=a');
        device.pushErrorScope('internal');
        const [caught, popped] = await Promise.all([device.createComputePipelineAsync(compute('a')).catch((error) => error), device.popErrorScope()]);
        const own = await device.createComputePipelineAsync(compute('a', 'missing')).catch((error) => error);
        const unhandled = () => new Promise((resolve) => addEventListener('unhandledrejection', resolve, { once: true }));
        device.createComputePipelineAsync(compute('a'));
        await unhandled();
        const late = device.createComputePipelineAsync(compute('a'));
        await unhandled();
        await kit.nextTask();
        await Promise.all([new Promise((resolve) => addEventListener('rejectionhandled', resolve)), late.catch(() => {})]);
        const fine = await device.createComputePipelineAsync(compute('b'));
        return [kinds([caught, fine, popped, ...heard]), caught.reason, own.reason];`);
      expect(result).toEqual([['GPUPipelineError', 'GPUComputePipeline', null], 'internal', 'validation']);
      expect(marked(report)).toEqual([
        'rejection createComputePipelineAsync:4 [simulated, true]',
        'rejection createComputePipelineAsync:5',
        'rejection createComputePipelineAsync:7 [simulated, false]',
        'rejection createComputePipelineAsync:9 [simulated, true]',
      ]);
    });
  });

  describe('device-lost', () => {
    test('loses the device for good, with the reason unknown, and a new one works', async () => {
      const { result, report } = await record(`
        const readback = kit.buffer(device, 'MAP_READ COPY_DST');
        const lost = device.lost;
        simulate('device-lost');
        const { reason, message } = await lost;
        const mapped = await readback.mapAsync(GPUMapMode.READ).then(() => true, () => false);
        device.createBuffer({ size: 4, usage: 0 });
        device.createShaderModule({ code: kit.KERNEL });
        const before = (await webgpuErrors.report()).problems[0].noticed;
        const next = await adapter.requestDevice();
        await kit.buffer(next, 'MAP_READ COPY_DST').mapAsync(GPUMapMode.READ);
        device.destroy();
        return { reason, message, mapped, before, heard: kinds(heard), again: (await device.lost).reason };`);
      expect(result).toEqual({
        reason: 'unknown',
        message: 'The device was lost. Simulated by WebGPU Errors.',
        mapped: false,
        before: false,
        heard: [],
        again: 'unknown',
      });
      expect(marked(report)).toEqual([
        'device-lost unknown:? [simulated, true]',
        'rejection mapAsync:6 ← unknown:? [simulated, true]',
      ]);
      expect(report.problems[0]).toMatchObject({ reason: 'unknown', severity: 'error' });
      expect(report.problems[0].related.at(-1)).toMatchObject({
        role: 'new device requested by',
        location: { line: 10 },
      });
      expect(report.devices.map(({ lost }) => lost?.reason)).toEqual(['unknown', undefined]);
    });

    test('tells the page before its next task, and says that it has unmapped buffers', async () => {
      const { result, report } = await record(`
        device.createBuffer({ size: 4, usage: COPY_DST, mappedAtCreation: true });
        const order = [];
        device.lost.then((info) => order.push(info instanceof GPUDeviceLostInfo && info.reason));
        simulate('device-lost');
        await null;
        return order;`);
      expect(result).toEqual(['unknown']);
      expect(marked(report)).toEqual(['device-lost unknown:? (simulation) [simulated, false]']);
    });

    test('waits for a device and then for its time, and not at all once it has ended', async () => {
      const { result, report } = await record(`
        simulate('device-lost=1ms')();
        await new Promise((resolve) => setTimeout(resolve, 2));
        device.destroy();
        const first = (await device.lost).reason;
        simulate('device-lost=50ms');
        const next = await adapter.requestDevice();
        const order = [];
        setTimeout(() => order.push('alive'));
        order.push((await next.lost).reason);
        return [first, ...order];`);
      expect(result).toEqual(['destroyed', 'alive', 'unknown']);
      expect(marked(report)).toEqual(['device-lost destroy:4 info', 'device-lost unknown:? [simulated, false]']);
    });

    test('gives that reason to a handler that is older than the recorder', async () => {
      await rig.open('native');
      const result = await rig.start(
        rig.publish(`${START}
          const { get } = Object.getOwnPropertyDescriptor(GPUDeviceLostInfo.prototype, 'reason');
          const reason = device.lost.then((info) => info.reason);
          simulate('device-lost');
          device.createCommandEncoder();
          const told = await reason;
          const next = await adapter.requestDevice();
          next.destroy();
          return [told, (await next.lost).reason, get === Object.getOwnPropertyDescriptor(GPUDeviceLostInfo.prototype, 'reason').get];`),
      );
      expect(result).toEqual(['unknown', 'destroyed', true]);
    });
  });

  test('no-adapter gives null, and says whether the page threw', async () => {
    const { result, report } = await record(`
      const end = simulate('no-adapter');
      const none = await navigator.gpu.requestAdapter();
      await webgpuErrors.report();
      navigator.gpu.requestAdapter().then((adapter) => adapter.requestDevice());
      await new Promise((resolve) => addEventListener('unhandledrejection', resolve));
      end();
      return kinds([none, await navigator.gpu.requestAdapter()]);`);
    expect(result).toEqual([null, 'GPUAdapter']);
    expect(marked(report)).toEqual([
      'rejection requestAdapter:3 [simulated, true]',
      'rejection requestAdapter:5 [simulated, false]',
    ]);
  });

  describe('minimum', () => {
    const OFFER =
      ' const offer = ({ features, limits }) => { const all = { features: [...features].sort() }; for (const key in limits) all[key] = limits[key]; return all; };';

    test('offers what a device gets without asking, and no more to a page that asks for all', async () => {
      const { result, report } = await record(`${OFFER}
        const end = simulate('minimum');
        const small = await navigator.gpu.requestAdapter();
        const { features, ...limits } = offer(small);
        const all = await small.requestDevice({ requiredFeatures: small.features, requiredLimits: limits });
        const during = offer(small);
        const types = kinds([small.features, small.limits]);
        all.createBuffer({ size: limits.maxBufferSize + 4, usage: COPY_DST });
        await kit.roundTrip(all);
        end();
        return { during, all: offer(all), after: offer(small), types, plain: offer(device), real: offer(adapter) };`);
      expect(result.real).not.toEqual(result.plain);
      expect(result.during).toEqual(result.plain);
      expect(result.all).toEqual(result.plain);
      expect(result.after).toEqual(result.real);
      expect(result.types).toEqual(['GPUSupportedFeatures', 'GPUSupportedLimits']);
      // No advice says that the adapter offers a larger buffer.
      expect(marked(report)).toEqual(['validation createBuffer:8']);
    });

    test('refuses a request for more as a browser does, and the adapter can still be used', async () => {
      const { result, report } = await record(`
        simulate('minimum');
        const small = await navigator.gpu.requestAdapter();
        const feature = [...adapter.features].find((each) => !device.features.has(each));
        const refused = (promise) => promise.then(() => 'given', (error) => error.name);
        const names = [
          await refused(small.requestDevice({ requiredFeatures: new Set([feature]) })),
          await refused(small.requestDevice({ requiredLimits: { maxBufferSize: device.limits.maxBufferSize + 4 } })),
          await refused(small.requestDevice({ requiredLimits: { maxBindGroups: 1000 } })),
          await refused(small.requestDevice({ get requiredFeatures() { throw new RangeError(); } })),
        ];
        return [...names, (await small.requestDevice({ label: 'fallback', requiredLimits: { maxBindGroups: 2 } })).label];`);
      expect(result).toEqual(['TypeError', 'OperationError', 'OperationError', 'RangeError', 'fallback']);
      expect(marked(report)).toEqual([
        'rejection requestDevice:7 [simulated, true]',
        'rejection requestDevice:8 [simulated, true]',
        'rejection requestDevice:9',
        'rejection requestDevice:10',
      ]);
      expect(report.problems.slice(0, 2).map(({ explanation }) => explanation)).toEqual([undefined, undefined]);
    });
  });

  test('a scope still gets its error when the only client ends before the pop', async () => {
    await rig.open('native');
    const program = rig.publish(`${START}
      const { createBuffer } = GPUDevice.prototype;
      const end = simulate('out-of-memory');
      device.pushErrorScope('out-of-memory');
      device.createBuffer({ size: 4, usage: COPY_DST });
      end();
      const error = await device.popErrorScope();
      while (GPUDevice.prototype.createBuffer !== createBuffer) await kit.nextTask();
      return kinds([error, ...heard]);`);
    expect(await rig.start(program)).toEqual(['GPUOutOfMemoryError']);
  });

  test('a watcher replaces its own simulations, and ends them as it stops', async () => {
    const { result } = await record(`
      const on = async () => (await webgpuErrors.report()).sources[0].simulations?.map(({ what }) => what) ?? [];
      const [one, other] = [watch(), watch()];
      one.simulate('minimum', 'internal');
      other.simulate(['no-adapter']);
      const seen = [await on()];
      one.simulate('out-of-memory=1GB');
      seen.push(await on());
      other.simulate();
      seen.push(await on());
      one.stop();
      return [...seen, await on()];`);
    expect(result).toEqual([
      ['minimum', 'internal', 'no-adapter'],
      ['out-of-memory=1GB', 'no-adapter'],
      ['out-of-memory=1GB'],
      [],
    ]);
  });
});

// Firefox's software adapter has no allocation that is sure to fail.
describe.runIf(BROWSERS.includes('chromium'))('beside a real lack of memory in Chromium', () => {
  const rig = useRecorder('chromium');

  test.each([
    ['no scope', []],
    ['its own scope', ['out-of-memory']],
    ['a validation scope', ['validation']],
    ['both', ['validation', 'out-of-memory', 'internal']],
  ])('the page sees the same with %s', async (_, filters) => {
    const program = rig.publish(`${START}
      if (input.simulated) simulate('out-of-memory=1KB');
      const size = input.simulated ? [8, 8, 2] : [8192, 8192, 256];
      for (const filter of input.filters) device.pushErrorScope(filter);
      const texture = device.createTexture({ label: 'huge', size, format: 'rgba32float', usage: GPUTextureUsage.COPY_DST });
      device.queue.writeTexture({ texture }, new Uint8Array(16), {}, [1, 1]);
      texture.destroy();
      const popped = await Promise.all(input.filters.map(() => device.popErrorScope()));
      await kit.roundTrip(device);
      await kit.nextTask();
      const later = [...popped, ...heard].find((error) => error instanceof GPUValidationError);
      return { popped: kinds(popped), heard: kinds(heard), usage: texture.usage, later: later.message };`);
    await rig.open('native');
    const real = await rig.start(program, { filters });
    await rig.open('native');
    expect([...real.popped, ...real.heard]).toContain('GPUOutOfMemoryError');
    expect(await rig.start(program, { filters, simulated: true })).toEqual(real);
  });
});
