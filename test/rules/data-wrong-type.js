import { dataCase, wrongData } from '../support/data-programs';

const STEP = { members: 'seconds: f32, count: u32', read: 'u.seconds * f32(u.count)', size: 8 };
const WORDS = { type: 'array<u32>', space: 'storage', size: 16 };
const mixed = (type) =>
  `const bytes = new ArrayBuffer(8); new Float32Array(bytes)[0] = 0.5; new ${type}(bytes)[1] = 5;`;

export const valid = [
  dataCase('an integer that is set through a second view', {
    ...STEP,
    write: `${mixed('Uint32Array')} device.queue.writeBuffer(data, 0, new Float32Array(bytes));`,
  }),
  dataCase('a float that travels in a Uint32Array', {
    ...STEP,
    write: `${mixed('Uint32Array')} device.queue.writeBuffer(data, 0, new Uint32Array(bytes));`,
  }),
  dataCase('a zero, which is the same in both types', { ...STEP, write: 'floats(0.5, 0)' }),
  dataCase('a large integer', { ...STEP, write: 'new Uint32Array([0, 1_234_567_891]).buffer' }),
  dataCase('a float that the shader gets back by bitcast, in a function', {
    ...STEP,
    declare: 'fn real(word: u32) -> f32 { let copy = word; return bitcast<f32>(copy); }',
    read: 'real(u.count)',
    write: 'floats(0.5, 5)',
  }),
  dataCase('an integer that the shader gets back by bitcast', {
    type: 'vec4f',
    read: 'f32(bitcast<u32>(u.w))',
    size: 16,
    write: 'new Uint32Array([0, 0, 0, 7])',
  }),
  dataCase('a member that the shader does not use', { ...STEP, read: 'u.seconds', write: 'floats(0.5, 5)' }),
  dataCase('floats in an array of words that is only compared', {
    ...WORDS,
    read: 'select(0.0, 1.0, u[0] < u[1])',
    write: 'floats(1, 2, 3, 4)',
  }),
  dataCase('pairs of 16 bits that the shader takes apart', {
    ...WORDS,
    read: 'f32(u[i] & 0xffff)',
    write: 'new Uint16Array([1, 2, 3, 4, 5, 6, 7, 8])',
  }),
  dataCase('doubles that the shader takes apart', {
    ...WORDS,
    read: 'f32(u[1] >> 20)',
    write: 'new Float64Array([1.5, 2.5])',
  }),
  dataCase('floats that are given as bytes', {
    type: 'vec4f',
    read: 'u.x',
    size: 16,
    write: 'new Uint8Array(floats(1, 2, 3, 4).buffer)',
  }),
  dataCase('a float that has faded to almost nothing', {
    type: 'f32',
    read: 'u',
    size: 4,
    write: 'for (let i = 0; i <= 40; i++) device.queue.writeBuffer(data, 0, floats(0.1 ** i));',
  }),
  dataCase('a pooled buffer whose old integers lie behind the new floats', {
    type: 'array<f32>',
    space: 'storage',
    read: 'u[0]',
    size: 32,
    write: `device.queue.writeBuffer(data, 0, new Uint32Array(8).fill(7));
      kit.dispatch(device, '@group(0) @binding(0) var<storage> n: array<u32>; @compute @workgroup_size(1) fn main() { _ = n[0]; }', [data]);
      device.queue.writeBuffer(data, 0, floats(1));`,
  }),
  {
    name: 'old integers in a buffer that the shader only writes',
    code: `
      const data = kit.buffer(device, 'STORAGE COPY_DST', 8);
      device.queue.writeBuffer(data, 0, new Uint32Array([1, 2]));
      kit.dispatch(device, '@group(0) @binding(0) var<storage, read_write> out: array<f32>; @compute @workgroup_size(1) fn main() { out[arrayLength(&out) - 1] = 1; }', [data]);`,
  },
  dataCase('integers that a kernel has replaced with floats', {
    type: 'array<f32>',
    space: 'storage',
    read: 'u[0]',
    size: 8,
    write: `device.queue.writeBuffer(data, 0, new Uint32Array([1, 2]));
      kit.dispatch(device, '@group(0) @binding(0) var<storage, read_write> n: vec2u; @compute @workgroup_size(1) fn main() { n = bitcast<vec2u>(vec2f(n)); }', [data]);`,
  }),
  dataCase('halves of a word that the shader divides out', {
    ...WORDS,
    read: 'f32(u[i] / 65536)',
    write: 'new Uint16Array([1, 2, 3, 4, 5, 6, 7, 8])',
  }),
  dataCase('floats that would also read as doubles', {
    type: 'vec4f',
    read: 'u.y',
    size: 16,
    write: 'floats(0, 2, 0, 2.5).buffer',
  }),
  dataCase('a flag that is only compared with zero', {
    ...STEP,
    read: 'select(0.0, 1.0, u.count != 0u)',
    write: 'floats(0, 1)',
  }),
  dataCase('2 to the power of 30', { ...STEP, write: 'new Uint32Array([0, 2 ** 30]).buffer' }),
  dataCase('a float that only lands in an integer because the data is misplaced', {
    members: 'a: f32, b: vec2f, n: u32, m: f32',
    read: 'u.b.x + f32(u.n)',
    size: 24,
    write: 'floats(1, 2, 3, 0, 5)',
  }),
];

export const invalid = [
  wrongData(
    'a float in an integer member',
    { ...STEP, write: 'floats(0.5, 5)' },
    'count: u32',
    /^u.count has the type u32, but the data has the float 5 there. The shader will see 1084227584.$/,
  ),
  wrongData(
    'the same through a DataView',
    {
      ...STEP,
      write:
        'const view = new DataView(new ArrayBuffer(8)); view.setFloat32(4, 3, true);\ndevice.queue.writeBuffer(data, 0, view.buffer); // write',
    },
    'count: u32',
    /the float 3/,
  ),
  wrongData(
    'floats in a vector of signed integers',
    { members: 'at: vec2i', read: 'f32(u.at.x)', size: 8, write: 'floats(-2, 480)' },
    'at: vec2i',
    /the float -2 there/,
  ),
  wrongData(
    'floats in an array of indexes',
    { ...WORDS, read: 'f32(u[u[i]])', write: 'floats(0, 1, 2, 3)' },
    '@group(0) @binding(0) var<storage> u: array<u32>;',
    /^u\[1\] has the type u32/,
  ),
  wrongData(
    'an integer in a float member',
    { ...STEP, write: 'new Uint32Array([640, 5])' },
    'seconds: f32',
    /the integer 640 there. The shader will see 8.96831e-43/,
  ),
  wrongData(
    'a Float64Array',
    { members: 'tint: vec4f', read: 'u.tint.r', size: 32, write: 'new Float64Array([1, 0.5, 0.25, 1])' },
    'tint: vec4f',
    /is a Float64Array. The shader will see \(0, 1.875, 0, 1.75\)/,
  ),
  wrongData(
    'a Uint16Array for words that are used as numbers',
    { ...WORDS, read: 'f32(u[i])', write: 'new Uint16Array([1, 2, 3, 4, 5, 6, 7, 8])' },
    '@group(0) @binding(0) var<storage> u: array<u32>;',
    /is a Uint16Array. The shader will see 131073/,
  ),
  {
    name: 'a float in an integer member, by a mapping',
    code: `
      const data = device.createBuffer({ size: 4, usage: GPUBufferUsage.UNIFORM, mappedAtCreation: true }); // create
      new Float32Array(data.getMappedRange()).set([12]); // write
      data.unmap();
      kit.dispatch(device, 'struct S { n: i32 } @group(0) @binding(0) var<uniform> u: S; @compute @workgroup_size(1) fn main() { _ = u.n; }', [data]);`,
    advice: [
      {
        at: 'write',
        message: /the float 12/,
        related: [
          ['declared as', 'n: i32'],
          ['read by', 'kit'],
          ['created by', 'create'],
        ],
      },
    ],
  },
  {
    name: 'a Float64Array of vertices',
    code: `
      const vertices = kit.buffer(device, 'VERTEX COPY_DST');
      device.queue.writeBuffer(vertices, 0, new Float64Array([0, 1, 1, 0, -1, 0])); // write
      const code = '@vertex fn vs(@location(0) p: vec4f) -> @builtin(position) vec4f { return p; } @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }';
      const use = kit.program(device, code, [], { buffers: [{ arrayStride: 8, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x2' }] }] });
      kit.submit(device, (encoder) => {
        const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
        pass.setVertexBuffer(0, vertices);
        kit.paint(pass, use);
      });`,
    advice: [{ at: 'write', message: /float32x2, but the data is a Float64Array/, related: [['read by', 'kit']] }],
  },
  wrongData(
    'doubles in an ArrayBuffer',
    { type: 'array<f32>', space: 'storage', read: 'u[i]', size: 24, write: 'new Float64Array([1, 2, 0.1]).buffer' },
    '@group(0) @binding(0) var<storage> u: array<f32>;',
    /has 64-bit floats/,
  ),
  wrongData(
    'cells that are compared with a number',
    { ...WORDS, read: 'f32(u[i] == 1u)', write: 'floats(1, 0, 1, 1)' },
    '@group(0) @binding(0) var<storage> u: array<u32>;',
    /the float 1/,
  ),
];
