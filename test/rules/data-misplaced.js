import { dataCase, wrongData } from '../support/data-programs';

const LIGHT = { members: 'position: vec3f, colour: vec3f', read: 'u.position.x + u.colour.z', size: 32 };
const LOOK = { members: 'colour: vec3f, gloss: f32, fade: f32', read: 'u.gloss * u.fade', size: 32 };
const TIMED = { members: 'time: f32, tint: vec4f', read: 'u.time * u.tint.a', size: 32 };
const NORMALS = { type: 'mat3x3f', read: 'u[2].z', size: 48 };
const POINTS = { type: 'array<vec3f>', space: 'storage', read: 'u[i].x' };
const BODIES = {
  members: 'position: vec3f, velocity: vec3f',
  type: 'array<S>',
  space: 'storage',
  read: 'u[i].position.x + u[i].velocity.x',
};
const ramp = (count) => `Float32Array.from({ length: ${count} }, (_, i) => ((i * i * 7919) % 101) + 1)`;
const POINTS_DECLARED = '@group(0) @binding(0) var<storage> u: array<vec3f>;';

export const valid = [
  dataCase('two vec3 with their padding', { ...LIGHT, write: 'floats(1, 2, 3, 0, 4, 5, 6, 0)' }),
  dataCase('a write that leaves out the last padding', { ...LIGHT, write: 'floats(1, 2, 3, 0, 4, 5, 6)' }),
  dataCase('a w of 1 in padding, before a member that ends in zero', {
    ...LIGHT,
    write: 'floats(1, 2, 3, 1, 0, 1, 0, 0)',
  }),
  dataCase('spare values in padding', { ...LIGHT, write: 'floats(1, 2, 3, 9, 4, 5, 6, 9)' }),
  dataCase('a last member that is left at zero', {
    members: 'a: vec3f, b: vec3f, c: f32',
    read: 'u.b.x + u.c',
    size: 32,
    write: 'floats(1, 2, 3, 0, 4, 5, 6)',
  }),
  dataCase('a scalar after a vec3 that is zero', { ...LOOK, write: 'floats(1, 1, 1, 0, 0.75, 0, 0, 0)' }),
  dataCase('members that are written one by one', {
    ...TIMED,
    write: 'device.queue.writeBuffer(data, 16, floats(1, 0, 0, 1)); device.queue.writeBuffer(data, 0, floats(2));',
  }),
  dataCase('a mat3 with padded columns', { ...NORMALS, write: 'floats(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0)' }),
  dataCase('a mat3 that flattens on purpose', { ...NORMALS, write: 'floats(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0)' }),
  dataCase('the start of a mat4 as a mat3', {
    ...NORMALS,
    size: 64,
    write: 'floats(0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1)',
  }),
  dataCase('points with a w of 1', {
    ...POINTS,
    size: 48,
    invocations: 3,
    write: 'floats(1, 2, 3, 1, 4, 5, 6, 1, 7, 8, 9, 1)',
  }),
  dataCase('points with a spare value each, and one invocation each', {
    ...POINTS,
    size: 48,
    invocations: 3,
    write: ramp(12),
  }),
  dataCase('points with a spare value each, and no count to go by', {
    ...POINTS,
    size: 192,
    invocations: 64,
    write: ramp(48),
  }),
  dataCase('an array that is filled in part, with spare values', {
    type: 'array<vec3f, 8>',
    read: 'u[i].x',
    size: 128,
    write: 'floats(1, 2, 3, 7, 4, 5, 6, 8)',
  }),
  dataCase('bodies at rest, with a mass in padding', {
    ...BODIES,
    size: 64,
    invocations: 2,
    write: 'floats(1, 2, 3, 5, 0, 0, 0, 0, 4, 5, 6, 7, 0, 0, 0, 0)',
  }),
  dataCase('members that are laid out by hand', {
    members: '@size(16) a: f32, b: f32',
    read: 'u.b',
    size: 32,
    write: 'floats(1, 2)',
  }),
  dataCase('a misplaced member that the shader does not use', {
    ...LIGHT,
    read: 'u.position.x',
    write: 'floats(1, 2, 3, 4, 5, 6)',
  }),
  dataCase('a value past the struct that another shader reads', {
    members: 'direction: vec3f, power: f32',
    read: 'u.power',
    size: 32,
    write: `device.queue.writeBuffer(data, 0, floats(0, 1, 0, 0, 5));
      kit.dispatch(device, \`struct Whole { direction: vec3f, power: f32, range: f32 } @group(0) @binding(0) var<uniform> u: Whole;
        @compute @workgroup_size(1) fn main() { _ = u.range; }\`, [data]);`,
  }),
  dataCase('padded vectors, of which the last is written in part', {
    members: 'a: vec3f, b: vec3f, c: vec3f',
    read: 'u.b.x + u.c.x',
    size: 48,
    write: 'floats(1, 2, 3, 0, 4, 5, 6, 0, 7)',
  }),
  dataCase('48 points with a spare value each, for a workgroup of 64', {
    ...POINTS,
    size: 768,
    invocations: 64,
    write: ramp(192),
  }),
  dataCase('a spare value between a count and its items', {
    members: 'count: f32, items: array<vec4f>',
    space: 'storage',
    read: 'u.items[i].x',
    size: 32,
    write: 'floats(1, 9, 0, 0, [1, 2, 3, 4])',
  }),
  dataCase('leftovers in the padding of a staging buffer that is mapped again', {
    ...NORMALS,
    write: `const staging = device.createBuffer({ size: 48, usage: GPUBufferUsage.COPY_SRC | GPUBufferUsage.MAP_WRITE, mappedAtCreation: true });
      staging.getMappedRange();
      staging.unmap();
      await staging.mapAsync(GPUMapMode.WRITE);
      new Float32Array(staging.getMappedRange()).set([1, 0, 0, 7, 0, 1, 0, -2]);
      staging.unmap();
      kit.submit(device, (encoder) => encoder.copyBufferToBuffer(staging, 0, data, 0, 48));`,
  }),
];

export const invalid = [
  wrongData(
    'two vec3 packed tightly',
    { ...LIGHT, write: 'floats(1, 2, 3, 4, 5, 6)' },
    'colour: vec3f',
    /^The data is packed tightly: it has u.colour at byte 12, and WGSL has it at 16. The shader will see \(5, 6, 0\) in u.colour, not \(4, 5, 6\)/,
  ),
  wrongData(
    'the same with a zero in the padding',
    { ...LIGHT, write: 'floats(1, 2, 3, 0, 1, 0)' },
    'colour: vec3f',
    /see \(1, 0, 0\) in u.colour, not \(0, 1, 0\)/,
  ),
  wrongData(
    'what may be the same, in an array of the right length',
    { ...LIGHT, write: 'floats(1, 2, 3, 4, 5, 6, 0, 0)' },
    'colour: vec3f',
    /^The data seems to be packed tightly/,
    { severity: 'info' },
  ),
  wrongData(
    'a vec4 right after a scalar',
    { ...TIMED, write: 'floats(2, 1, 0.5, 0.25, 1, 0, 0, 0)' },
    'tint: vec4f',
    /at byte 4, and WGSL has it at 16/,
  ),
  wrongData(
    'the same, written by itself',
    {
      ...TIMED,
      write:
        'device.queue.writeBuffer(data, 0, floats(2));\ndevice.queue.writeBuffer(data, 4, floats(1, 0.5, 0.25, 1)); // write',
    },
    'tint: vec4f',
    /at byte 4, and WGSL has it at 16/,
  ),
  wrongData(
    'one early member among others that are right',
    {
      members: 'time: f32, size: vec2f, tint: vec4f',
      read: 'u.size.y * u.tint.r',
      size: 32,
      write: 'floats(2, 640, 480, 0, 1, 1, 1, 1)',
    },
    'size: vec2f',
    /see \(480, 0\) in u.size, not \(640, 480\)/,
  ),
  wrongData(
    'a write that misses its member',
    {
      members: 'a: f32, b: vec4f, c: f32',
      read: 'u.b.x * u.c',
      size: 48,
      write:
        'device.queue.writeBuffer(data, 16, floats(1, 1, 1, 1));\ndevice.queue.writeBuffer(data, 36, floats(7)); // write',
    },
    'c: f32',
    /^This writes into padding at byte 36, and leaves u.c at byte 32 unwritten/,
  ),
  wrongData(
    'padding after a vec3',
    { ...LOOK, write: 'floats(1, 1, 1, 0, 0.25, 0.75, 0, 0)' },
    'gloss: f32',
    /^The data is padded after a vec3: it has u.gloss at byte 16, and WGSL has it at 12. The shader will see 0 in u.gloss, not 0.25/,
  ),
  wrongData(
    'a scalar that is written past its struct',
    {
      members: 'direction: vec3f, power: f32',
      read: 'u.power',
      size: 32,
      write:
        'device.queue.writeBuffer(data, 0, floats(0, 1, 0));\ndevice.queue.writeBuffer(data, 16, floats(5)); // write',
    },
    'power: f32',
    /see 0 in u.power, not 5/,
  ),
  wrongData(
    'an identity mat3 of nine floats',
    { ...NORMALS, write: 'floats(1, 0, 0, 0, 1, 0, 0, 0, 1)' },
    '@group(0) @binding(0) var<uniform> u: mat3x3f;',
    /columns of u are 12 bytes apart/,
  ),
  wrongData(
    'a tight mat3 between members that are right',
    {
      members: 'tint: vec4f, turn: mat3x3f, scale: f32',
      read: 'u.turn[1].y * u.scale',
      size: 80,
      write: 'floats(1, 1, 1, 1, [2, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0], 3, 0, 0, 0)',
    },
    'turn: mat3x3f',
    /columns of u.turn are 12/,
  ),
  wrongData(
    'a nested struct behind an alias',
    {
      declare: 'alias Colour = vec3f; struct Lamp { at: vec3f, glow: Colour }',
      members: 'count: f32, lamp: Lamp',
      read: 'u.lamp.glow.b',
      size: 48,
      write: 'floats(1, 0, 0, 0, 1, 2, 3, 4, 5, 6)',
    },
    'glow: Colour',
    /u.lamp.glow at byte 28, and WGSL has it at 32/,
  ),
  wrongData(
    'points whose size is no multiple of 16',
    { ...POINTS, size: 60, invocations: 64, write: ramp(15) },
    POINTS_DECLARED,
    /its items are 12 bytes apart, and WGSL's are 16/,
  ),
  wrongData(
    'points with one invocation each',
    { ...POINTS, size: 96, invocations: 8, write: ramp(24) },
    POINTS_DECLARED,
    /in u\[1\]/,
  ),
  wrongData(
    'points in a buffer of the right size',
    { ...POINTS, size: 128, invocations: 64, write: ramp(24) },
    POINTS_DECLARED,
    /12 bytes apart/,
  ),
  wrongData(
    'more points than are looked at',
    { ...POINTS, size: 120_012, invocations: 64, write: ramp(30_003) },
    POINTS_DECLARED,
    /12 bytes apart/,
  ),
  wrongData(
    'a fixed array of vec3',
    { members: 'points: array<vec3f, 4>', read: 'u.points[i].x', size: 64, write: ramp(12) },
    'points: array<vec3f, 4>',
    /u.points\[1\] at byte 12/,
  ),
  wrongData(
    'structs in an array',
    { ...BODIES, size: 120, invocations: 64, write: ramp(30) },
    'velocity: vec3f',
    /24 bytes apart, and WGSL's are 32/,
  ),
  wrongData(
    'items that are padded after their vec3',
    {
      members: 'centre: vec3f, radius: f32',
      type: 'array<S>',
      space: 'storage',
      read: 'u[i].radius',
      size: 96,
      invocations: 3,
      write: 'floats([1, 2, 3].flatMap((n) => [n, n, n, 0, 0.5, 0, 0, 0]))',
    },
    'radius: f32',
    /32 bytes apart, and WGSL's are 16/,
  ),
  wrongData(
    'data that comes through a mapping and a copy',
    {
      ...LIGHT,
      write: `const staging = device.createBuffer({ size: 64, usage: GPUBufferUsage.COPY_SRC | GPUBufferUsage.MAP_WRITE, mappedAtCreation: true });
      new Float32Array(staging.getMappedRange(16, 24)).set([1, 2, 3, 4, 5, 6]); // write
      staging.unmap();
      kit.submit(device, (encoder) => encoder.copyBufferToBuffer(staging, 16, data, 0, 24));`,
    },
    'colour: vec3f',
    /see \(5, 6, 0\)/,
  ),
  {
    name: 'the one slot that is wrong, by its dynamic offset',
    code: `
      const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: GPUShaderStage.COMPUTE, buffer: { hasDynamicOffset: true } }] });
      const module = device.createShaderModule({ code: 'struct S { a: f32, b: vec2f } @group(0) @binding(0) var<uniform> u: S; @compute @workgroup_size(1) fn main() { _ = u.b; }' });
      const pipeline = device.createComputePipeline({ layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }), compute: { module } });
      const buffer = kit.buffer(device, 'UNIFORM COPY_DST', 1024);
      const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer, offset: 256, size: 16 } }] });
      device.queue.writeBuffer(buffer, 256, new Float32Array([1, 0, 2, 3]));
      device.queue.writeBuffer(buffer, 512, new Float32Array([9, 1, 2, 3, 9]), 1, 3); // write
      kit.submit(device, (encoder) => {
        const pass = encoder.beginComputePass();
        pass.setPipeline(pipeline);
        for (const at of [0, 1]) {
          pass.setBindGroup(0, group, new Uint32Array([0, 256]), at, 1);
          pass.dispatchWorkgroups(1); // dispatch
        }
        pass.end();
      });`,
    advice: [
      {
        at: 'write',
        message: /see \(3, 0\) in u.b, not \(2, 3\)/,
        related: [
          ['declared as', 'b: vec2f'],
          ['read by', 'dispatch'],
          ['created by', 'kit'],
        ],
      },
    ],
  },
  wrongData(
    'one pad that is forgotten among several',
    { members: 'a: vec3f, b: vec3f, c: vec3f', read: 'u.c.x', size: 48, write: 'floats(1, 2, 3, 0, 4, 5, 6, 7, 8, 9)' },
    'c: vec3f',
    /u.c at byte 28, and WGSL has it at 32/,
  ),
  wrongData(
    'items right after their count',
    {
      members: 'count: f32, items: array<vec4f>',
      space: 'storage',
      read: 'u.items[i].x',
      size: 48,
      write: 'floats(2, [1, 2, 3, 4], [5, 6, 7, 8])',
    },
    'items: array<vec4f>',
    /u.items\[0\] at byte 4, and WGSL has it at 16/,
  ),
  wrongData(
    'a write in the middle of padding',
    {
      ...TIMED,
      write:
        'device.queue.writeBuffer(data, 0, floats(2));\ndevice.queue.writeBuffer(data, 8, floats(640, 480)); // write',
    },
    'tint: vec4f',
    /^This writes into padding at byte 8/,
  ),
];
