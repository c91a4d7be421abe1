import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { argumentsOf, descriptorOf } from '../../../src/instrument/model/descriptors';
import { EncoderState, stateAt } from '../../../src/instrument/model/encoder-state';
import { lookUp, Tracked } from '../../../src/instrument/model/objects';
import { realClock } from '../../../src/instrument/platform/clock';
import { createParts } from './support/parts';
import { recordInNode } from './support/rule-tester';

const listening = (listeners, id = 'test') => ({ meta: { id }, create: () => listeners });

/** The `Tracked` of the object that an expression makes. */
async function made(expression) {
  let object;
  await recordInNode([], `keep(${expression});`, { given: { keep: (value) => (object = lookUp(value)) } });
  return object;
}

describe('descriptors', () => {
  test('get their defaults at every depth, and lose what WebGPU ignores', async () => {
    const pipeline = await made(
      `kit.renderPipeline(device, { id: 7, depthStencil: { format: 'depth16unorm', stencilBack: null } })`,
    );
    const { layout, vertex, fragment, depthStencil, ...rest } = descriptorOf(pipeline, 'GPURenderPipeline');
    expect(rest).toEqual({
      label: '',
      primitive: { topology: 'triangle-list', frontFace: 'ccw', cullMode: 'none', unclippedDepth: false },
      multisample: { count: 1, mask: 0xffffffff, alphaToCoverageEnabled: false },
    });
    expect([layout, vertex.buffers, vertex.module.type]).toEqual(['auto', [], 'GPUShaderModule']);
    expect(fragment.targets).toEqual([{ format: 'rgba8unorm', writeMask: 15 }]);
    expect(depthStencil.stencilBack).toEqual({
      compare: 'always',
      failOp: 'keep',
      depthFailOp: 'keep',
      passOp: 'keep',
    });
    expect(pipeline.descriptor()).not.toHaveProperty('primitive');
  });

  test.each(['[4]', '{ width: 4 }', 'new Uint32Array([4])'])('give the size %s as a whole dictionary', async (size) => {
    const texture = await made(`kit.target(device, { size: ${size} })`);
    expect(descriptorOf(texture, 'GPUTexture').size).toEqual({ width: 4, height: 1, depthOrArrayLayers: 1 });
  });

  test.each([
    ['{ mipLevelCount: 4 }', '{ baseMipLevel: 1 }', ['rgba8unorm', '2d', 3, 1]],
    ['{ size: [8, 8, 12] }', '{ baseArrayLayer: 2 }', ['rgba8unorm', '2d-array', 1, 10]],
    ['{ size: [8, 8, 12] }', "{ dimension: 'cube' }", ['rgba8unorm', 'cube', 1, 6]],
    ["{ size: [8, 8, 12], dimension: '3d' }", '', ['rgba8unorm', '3d', 1, 1]],
    ["{ format: 'depth24plus-stencil8' }", "{ aspect: 'depth-only' }", ['depth24plus', '2d', 1, 1]],
    ["{ format: 'depth24plus-stencil8' }", "{ aspect: 'stencil-only' }", ['stencil8', '2d', 1, 1]],
  ])('of a view of %s, made with %s, are resolved against the texture', async (texture, view, expected) => {
    const descriptor = descriptorOf(await made(`kit.target(device, ${texture}).createView(${view})`), 'GPUTextureView');
    const { format, dimension, mipLevelCount, arrayLayerCount, usage } = descriptor;
    expect([format, dimension, mipLevelCount, arrayLayerCount, usage]).toEqual([...expected, 16]);
  });

  test('are not made up for another type, an automatic layout or an object older than the recording', async () => {
    expect(descriptorOf(await made('device.createSampler()'), 'GPUBuffer')).toBeUndefined();
    expect(descriptorOf(await made('kit.kernel(device).getBindGroupLayout(0)'), 'GPUBindGroupLayout')).toBeUndefined();
    expect(descriptorOf(new Tracked('GPUBuffer', null), 'GPUBuffer')).toBeUndefined();
  });

  test('keep a resource that stands where a dictionary may, and name the arguments of either overload', async () => {
    const { call } = await createParts();
    const [a, b] = [new Tracked('GPUBuffer', null), new Tracked('GPUBuffer', null)];
    const entries = [
      { binding: 0, resource: a },
      { binding: 1, resource: { buffer: b } },
    ];
    const resources = descriptorOf(call('createBindGroup', 1, [{ entries }]).result, 'GPUBindGroup').entries.map(
      ({ resource }) => resource,
    );
    expect(resources[0]).toBe(a);
    expect(resources[1]).toEqual({ buffer: b, offset: 0 });
    expect(argumentsOf(call('copyBufferToBuffer', 1, [a, b]))).toEqual({ source: a, destination: b });
    expect(argumentsOf(call('copyBufferToBuffer', 1, [a, 4, b, 8]))).toEqual({
      source: a,
      sourceOffset: 4,
      destination: b,
      destinationOffset: 8,
    });
  });
});

describe('the state at a draw', async () => {
  const { model } = await createParts();
  const [encoder, pass] = [new Tracked('GPUCommandEncoder', null), new Tracked('GPURenderPassEncoder', null)];
  const begin = {
    method: model.methods.named('GPUCommandEncoder.beginRenderPass'),
    target: encoder,
    args: [],
    result: pass,
  };
  const command = ([key, ...args]) => ({
    method: model.methods.named(`GPURenderPassEncoder.${key}`),
    target: pass,
    args,
  });

  test('is the latest command for each slot since the last executeBundles, in whatever order it is asked for', () => {
    const slotted = fc.tuple(fc.constantFrom('setBindGroup', 'setVertexBuffer'), fc.nat(2), fc.boolean());
    const others = fc.tuple(
      fc.constantFrom('setPipeline', 'setIndexBuffer', 'executeBundles', 'setViewport', 'draw', 'drawIndexed'),
    );
    const property = fc.property(
      fc.array(fc.oneof(slotted, others), { maxLength: 30 }),
      fc.array(fc.nat()),
      (steps, picks) => {
        const commands = [begin, ...steps.map(command)];
        for (const index of picks.map((pick) => pick % commands.length)) {
          const { key } = commands[index].method;
          const expected = new Map();
          for (const earlier of key.startsWith('draw') ? commands.slice(1, index).reverse() : []) {
            const slot = `${earlier.method.key} ${earlier.args[0]}`;
            const counts =
              /BindGroup|VertexBuffer|Pipeline|Bundles/.test(slot) ||
              (key === 'drawIndexed' && /Index.*Buffer/.test(slot));
            if (counts && !expected.has(slot)) expected.set(slot, commands.indexOf(earlier));
            if (slot.startsWith('executeBundles')) break;
          }
          const changes = stateAt({ encoder, commands, index }).inForce();
          expect(changes.map((change) => commands.indexOf(change.command))).toEqual([...expected.values()]);
        }
      },
    );
    fc.assert(property, { seed: 20261224, numRuns: 200 });
  });

  test('takes a few looks at the log for each draw, however long the pass', () => {
    let looks = 0;
    const log = [begin, command(['setPipeline']), ...Array.from({ length: 5_000 }, () => command(['draw']))];
    const commands = new Proxy(log, { get: (target, key) => (looks++, target[key]) });
    for (let index = 2; index < log.length; index++)
      expect(stateAt({ encoder, commands, index }).inForce()).toHaveLength(1);
    expect(looks).toBeLessThan(4 * log.length);
    expect(new EncoderState(encoder, log).advanceTo(2).begunBy(pass)).toBe(begin);
  });
});

describe('the frames that rules inspect', () => {
  /** Runs frames of that many calls, ten a second by the recorder's clock, and gives the numbers of those inspected. */
  async function inspected(frames, calls, settings) {
    const numbers = [];
    let time = 0;
    const code = `
      for (let frame = 0; frame < ${frames}; frame++) {
        const encoder = device.createCommandEncoder();
        for (let i = 0; i < ${calls - 3}; i++) encoder.insertDebugMarker('');
        device.queue.submit([encoder.finish()]);
        await endFrame();
      }`;
    let endTask;
    const clock = { ...realClock, now: () => time, atEndOfTask: (step, work) => (endTask = work) };
    const given = { endFrame: () => ((time += 100), endTask()) };
    await recordInNode([listening({ onFrame: ({ number }) => numbers.push(number) })], code, {
      clock,
      given,
      settings,
    });
    return numbers;
  }

  test('are all of a small page', async () => {
    expect(await inspected(300, 100)).toHaveLength(300);
  });

  test("are 20,000 calls' worth at first, and then 1,000 calls' worth a second", async () => {
    const numbers = await inspected(100, 500);
    expect([numbers[45], numbers.filter((number) => number > 60).length]).toEqual([46, 8]);
  });

  test("are a heavy page's first few, and then ever more rarely while its frames keep their size", async () => {
    expect(await inspected(150, 2_000)).toEqual([1, 2, 3, 4, 24, 64, 144]);
  });

  test('are none while the rule is off', async () => {
    expect(await inspected(3, 10, { disabledAdvice: ['test'] })).toEqual([]);
  });
});

test('a rule that throws is named in the faults, and the next one still runs', async () => {
  const heard = [];
  const broken = listening({ onCreate: () => JSON.parse('') }, 'broken');
  const { sources } = await recordInNode(
    [broken, listening({ onCreate: ({ type }) => heard.push(type) })],
    'device.createSampler();',
  );
  expect(heard).toEqual(['GPUSampler']);
  expect(sources[0].faults).toEqual({ count: 1, first: expect.stringMatching(/^rule broken: SyntaxError/) });
});
