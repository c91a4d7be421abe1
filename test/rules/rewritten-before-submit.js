const kernel = (type, read) => `
  const data = kit.buffer(device, 'UNIFORM STORAGE COPY_DST COPY_SRC', 16);
  const use = kit.program(device, '${type} @compute @workgroup_size(1) fn main() { _ = ${read}; }', [data]);
  const write = (offset, ...values) => device.queue.writeBuffer(data, offset, new Uint32Array(values)); // write
  const encode = (encoder, count = 1) => {
    const pass = use(encoder.beginComputePass());
    pass.dispatchWorkgroups(count); // dispatch
    pass.end();
    return encoder;
  };
  const encoder = device.createCommandEncoder();`;
const PAIR = kernel('struct S { a: u32, b: u32 } @group(0) @binding(0) var<uniform> u: S;', 'u.a');
const LIST = kernel('@group(0) @binding(0) var<storage> u: array<u32>;', 'u[0]');
const SUBMIT = 'device.queue.submit([encoder.finish()]);';
const MESH = `
  const vertices = kit.buffer(device, 'VERTEX COPY_DST', 24);
  const code = '@vertex fn vs(@location(0) p: vec4f) -> @builtin(position) vec4f { return p; } @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }';
  const use = kit.program(device, code, [], { buffers: [{ arrayStride: 4, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32' }] }] });
  const write = (...values) => device.queue.writeBuffer(vertices, 0, new Float32Array(values)); // write
  const encoder = device.createCommandEncoder();
  const pass = use(encoder.beginRenderPass(kit.passTo(kit.target(device))));
  pass.setVertexBuffer(0, vertices);
  const draw = (first) => pass.draw(3, 1, first); // dispatch`;

export const valid = [
  {
    name: 'a submit between the writes',
    code: `${PAIR} for (const n of [1, 2]) { write(0, n); kit.submit(device, encode); }`,
  },
  {
    name: 'data that is filled in just before the submit',
    code: `${PAIR} write(0, 1); encode(encoder); encode(encoder); write(0, 2); ${SUBMIT}`,
  },
  {
    name: 'two writes before both commands',
    code: `${PAIR} write(0, 1); write(0, 2); encode(encoder); encode(encoder); ${SUBMIT}`,
  },
  { name: 'the same value again', code: `${PAIR} for (const n of [1, 1]) { write(0, n); encode(encoder); } ${SUBMIT}` },
  {
    name: 'a change in a member that the shader does not use',
    code: `${PAIR} for (const n of [1, 2]) { write(0, 1, n); encode(encoder); } ${SUBMIT}`,
  },
  {
    name: 'an earlier value that an earlier submit has read',
    code: `${PAIR} write(0, 1); kit.submit(device, encode); encode(encoder); write(0, 2); encode(encoder); ${SUBMIT}`,
  },
  {
    name: 'a list that grows',
    code: `${LIST} write(0, 1, 0); encode(encoder, 1); write(0, 1, 2); encode(encoder, 2); ${SUBMIT}`,
  },
  {
    name: 'vertices that are uploaded again with more at the end',
    code: `${MESH}\n write(1, 2, 3, 0, 0, 0); draw(0); write(1, 2, 3, 4, 5, 6); draw(3); pass.end(); ${SUBMIT}`,
  },
];

const found = (message, count = 1) => [
  {
    at: 'write',
    message,
    count,
    related: [
      ['earlier value written by', 'write'],
      ['meant for', 'dispatch'],
      ['also read by', 'dispatch'],
    ],
  },
];

export const invalid = [
  {
    name: 'a write before each of three dispatches',
    code: `${PAIR} for (const n of [1, 2, 3]) { write(0, n); encode(encoder); } ${SUBMIT}`,
    advice: found(/^This overwrites bytes 0 to 3 of a buffer while a dispatchWorkgroups\(\) that reads them waits/, 2),
  },
  {
    name: 'a write after each dispatch',
    code: `${PAIR} for (const n of [1, 2]) { encode(encoder); write(0, n); } ${SUBMIT}`,
    advice: found(/bytes 0 to 3/),
  },
  {
    name: 'command buffers that are collected, and submitted one by one',
    code: `${PAIR} const all = [1, 2].map((n) => (write(0, n), encode(device.createCommandEncoder()).finish()));
      for (const commands of all) device.queue.submit([commands]);`,
    advice: found(/never sees the earlier value/),
  },
  {
    name: 'a later item of a list, for just the same dispatch',
    code: `${LIST} for (const n of [1, 2]) { write(8, n); encode(encoder); } ${SUBMIT}`,
    advice: found(/bytes 8 to 11/),
  },
  {
    name: 'one vertex buffer for two shapes',
    code: `${MESH}\n for (const n of [1, 2]) { write(0, 0, n); draw(0); } pass.end(); ${SUBMIT}`,
    advice: found(/while a draw\(\) that/),
  },
  {
    name: 'one staging buffer for two copies',
    code: `${PAIR} for (const n of [1, 2]) {
        write(0, n);
        encoder.copyBufferToBuffer(data, 0, kit.buffer(device, 'COPY_DST'), 0, 4); // dispatch
      } ${SUBMIT}`,
    advice: found(/while a copyBufferToBuffer\(\) that/),
  },
  {
    name: 'a write before each execution of a bundle',
    code: `${MESH}
      const recorder = use(device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] }));
      recorder.setVertexBuffer(0, vertices);
      recorder.draw(3); // dispatch
      const bundle = recorder.finish();
      for (const n of [1, 2]) { write(0, 0, n); pass.executeBundles([bundle]); }
      pass.end(); ${SUBMIT}`,
    advice: found(/while a draw/),
  },
];
