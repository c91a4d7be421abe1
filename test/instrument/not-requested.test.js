import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, outline, roots, useRecorder } from '../support/recorder';

/** Each program is a function of its device, so that the advice can be followed and the program run again. */
const HELPERS = `
  const compute = (device, code, constants) => ({ layout: 'auto', compute: { module: device.createShaderModule({ code }), constants } });
  const TILES = \`
    struct Cell { position: vec3f, mass: f32 }
    const side = 8u * 4u + 8u; alias Row = array<Cell, side>;
    override rows = 1u;
    var<workgroup> tile: array<Row, rows>;
    @compute @workgroup_size(1) fn main() { tile[0][0].mass = 1; }\`;
  const storage = (count) => Array.from({ length: count }, (_, n) => \`@group(0) @binding(\${n}) var<storage, read_write> b\${n}: u32;\`).join('');
  const uses = (count) => '@compute @workgroup_size(1) fn main() {' + Array.from({ length: count }, (_, n) => \`b\${n} = 1;\`).join('') + '}';
  const pass = (device, formats) => {
    const encoder = device.createCommandEncoder();
    encoder.clearBuffer(kit.buffer(device, 'COPY_DST'));
    const colorAttachments = formats.map((format) => kit.passTo(kit.target(device, { format })).colorAttachments[0]);
    encoder.beginRenderPass({ colorAttachments }).end();
    encoder.finish();
  };
  const sample = (device, texture) => device.createBindGroup({
    layout: device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, texture: {} }] }),
    entries: [{ binding: 0, resource: texture.createView() }],
  });`;

const MB = 2 ** 20;

const CURABLE = [
  [
    'workgroup memory that only evaluation reveals',
    `device.createComputePipeline(compute(device, TILES, { rows: 30 }))`,
    { requiredLimits: { maxComputeWorkgroupStorageSize: 19200 } },
  ],
  [
    'the bindings that an entry point uses, of more in its module',
    `device.createComputePipelineAsync(compute(device, storage(12) + uses(9)))`,
    { requiredLimits: { maxStorageBuffersPerShaderStage: 9 } },
  ],
  [
    'a pass with too many bytes a sample',
    `pass(device, ['rgba32float', 'rgba32float', 'rgba16float'])`,
    { requiredLimits: { maxColorAttachmentBytesPerSample: 40 } },
  ],
  [
    'a format that throws',
    `kit.target(device, { format: 'depth32float-stencil8' })`,
    { requiredFeatures: ['depth32float-stencil8'] },
  ],
  [
    'filtering floats',
    `sample(device, kit.target(device, { format: 'r32float', usage: 4 }))`,
    { requiredFeatures: ['float32-filterable'] },
  ],
  ['a query set', `device.createQuerySet({ type: 'timestamp', count: 2 })`, { requiredFeatures: ['timestamp-query'] }],
  [
    'a large compressed texture',
    `device.createTexture({ size: [4096, 4096, 2], format: 'bc1-rgba-unorm', usage: 4 })`,
    { requiredFeatures: ['texture-compression-bc'] },
  ],
  ['a buffer of 600 MB', `kit.buffer(device, 'STORAGE', ${600 * MB})`, { requiredLimits: { maxBufferSize: 600 * MB } }],
  [
    'a feature and a limit at once',
    `device.createBindGroupLayout({ entries: Array.from({ length: 10 }, (_, binding) => ({ binding, visibility: 4, ...(binding ? { buffer: { type: 'storage' } } : { storageTexture: { format: 'bgra8unorm' } }) })) })`,
    { requiredFeatures: ['bgra8unorm-storage'], requiredLimits: { maxStorageBuffersPerShaderStage: 9 } },
  ],
];

const INCURABLE = [
  [
    'a limit and a misspelt entry point',
    `device.createComputePipeline({ layout: 'auto', compute: { ...compute(device, TILES, { rows: 30 }).compute, entryPoint: 'mian' } })`,
  ],
  ['more than the adapter has', `device.createComputePipeline(compute(device, TILES, { rows: 3000 }))`],
  ['a large buffer without a usage', `device.createBuffer({ size: ${600 * MB}, usage: 0 })`],
  ['a buffer larger than the adapter allows', `kit.buffer(device, 'STORAGE', 2 ** 45)`],
  [
    'a binding beyond the end of its large buffer',
    `device.createBindGroup({ layout: kit.kernel(device).getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer: kit.buffer(device, 'STORAGE', ${200 * MB}), offset: 256, size: ${200 * MB} } }] })`,
  ],
  [
    'a misaligned offset, which a smaller alignment would only hide',
    `device.createBindGroup({ layout: kit.kernel(device).getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer: kit.buffer(device, 'STORAGE', 512), offset: 64 } }] })`,
  ],
  ['a float texture without the usage', `sample(device, kit.target(device, { format: 'r32float' }))`],
  [
    'a typo in a shader that names a feature in a comment',
    `device.createShaderModule({ code: '/* /* */ enable f16; */ fn (' })`,
  ],
  ['a format that does not exist', `kit.target(device, { format: 'bc9-rgba-unorm' })`],
];

describe.each(BROWSERS)('not-requested in %s', (browser) => {
  const rig = useRecorder(browser);

  const record = (program, descriptor = {}) =>
    rig.record(
      `${HELPERS}
      device = await adapter.requestDevice(input); // request
      try { await ${program}; } catch {}`,
      descriptor,
    );
  const descriptorIn = (snippet) => new Function('adapter', `return ${snippet}`)({ requestDevice: (given) => given });

  test.each(CURABLE)('%s: the least that cures it, and it does', async (_, program, descriptor) => {
    const { report, line } = await record(program);
    expect(report.problems).toMatchObject([
      { severity: 'error' },
      { location: { line: line('request') }, advice: { rule: 'not-requested', problems: [report.problems[0].id] } },
    ]);
    expect(descriptorIn(advice(report)[0].advice.snippet)).toEqual(descriptor);
    expect(report.devices).toHaveLength(2);
    expect(outline((await record(program, descriptor)).report)).toEqual([]);
  });

  test.each(INCURABLE)('%s: the error alone', async (_, program) => {
    const { report } = await record(program);
    expect(report.problems).toHaveLength(1);
    expect(roots(report)[0].related.map(({ call }) => call)).not.toContain('GPUAdapter.requestDevice');
  });

  test('a proof about gigabytes allocates little, and leaves no device behind', async () => {
    await rig.open('native');
    await rig.page.evaluate(() => {
      const watch = (type, key, note) => {
        const native = type.prototype[key];
        type.prototype[key] = function (...args) {
          note(...args);
          return native.apply(this, args);
        };
      };
      window.seen = { sizes: [], devices: 0 };
      watch(window.GPUDevice, 'createBuffer', ({ size }) => window.seen.sizes.push(size));
      watch(window.GPUDevice, 'destroy', () => window.seen.devices--);
      watch(window.GPUAdapter, 'requestDevice', () => window.seen.devices++);
    });
    await rig.page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });
    await rig.start(
      rig.publish(`
        const large = await adapter.requestDevice({ requiredLimits: { maxBufferSize: ${700 * MB} } });
        large.onuncapturederror = (event) => event.preventDefault();
        kit.bind(large, kit.kernel(large), kit.buffer(large, 'STORAGE', ${700 * MB}));`),
    );
    const report = await rig.report();
    const { sizes, devices } = await rig.page.evaluate('seen');
    // Firefox's adapter here binds no more than the default.
    const offered = await rig.page.evaluate(
      async () => (await navigator.gpu.requestAdapter()).limits.maxStorageBufferBindingSize,
    );
    expect(advice(report).map((problem) => descriptorIn(problem.advice.snippet))).toEqual(
      offered >= 700 * MB ? [{ requiredLimits: { maxStorageBufferBindingSize: 700 * MB } }] : [],
    );
    expect(sizes.filter((size) => size > 2 * MB)).toEqual([700 * MB]);
    expect(devices).toBe(2);
  });
});
