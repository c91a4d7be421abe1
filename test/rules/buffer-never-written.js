const scene = ({ uniform = 'UNIFORM COPY_DST', position = 'p * u.scale' } = {}) => `
  const make = (usages) => device.createBuffer({ size: 256, usage: usages.split(' ').reduce((sum, name) => sum | GPUBufferUsage[name], 0) }); // create
  const buffers = { uniforms: make('${uniform}'), vertices: make('VERTEX COPY_DST'), indexes: make('INDEX COPY_DST') };
  const write = (...names) => names.forEach((name) => device.queue.writeBuffer(buffers[name], 0, new Uint32Array(4)));
  const use = kit.program(device, \`struct S { scale: f32, shift: vec4f, view: mat4x4f } @group(0) @binding(0) var<uniform> u: S;
    @vertex fn vs(@location(0) p: vec4f) -> @builtin(position) vec4f { return ${position}; }
    @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }\`,
    [buffers.uniforms], { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }] });
  const draw = (count = 3) => kit.submit(device, (encoder) => {
    const pass = use(encoder.beginRenderPass(kit.passTo(kit.target(device))));
    pass.setVertexBuffer(0, buffers.vertices);
    pass.setIndexBuffer(buffers.indexes, 'uint16');
    pass.drawIndexed(count); // draw
    pass.end();
  });
`;
const MESH = "write('vertices', 'indexes');";

export const valid = [
  { name: 'buffers that are written with zeros', code: `${scene()} ${MESH} write('uniforms'); draw();` },
  {
    name: 'a buffer that is written a few frames later',
    code: `${scene()} ${MESH} for (let i = 0; i < 3; i++) { draw(); await kit.endFrame(); } write('uniforms');`,
  },
  { name: 'zeros that are only added', code: `${scene({ position: 'p + u.shift' })} ${MESH} draw();` },
  { name: 'a buffer that cannot be written', code: `${scene({ uniform: 'UNIFORM' })} ${MESH} draw();` },
  {
    name: 'a buffer that a shader may write',
    code: `${scene({ uniform: 'UNIFORM STORAGE COPY_DST' })} ${MESH} draw();`,
  },
  {
    name: 'a buffer that is copied to',
    code: `${scene()} ${MESH} kit.submit(device, (encoder) => encoder.copyBufferToBuffer(make('COPY_SRC'), 0, buffers.uniforms, 0, 16)); draw();`,
  },
  { name: 'a draw of nothing', code: `${scene()} draw(0);` },
];

const CREATED = ['created by', 'create'];
const DECLARED = ['declared as', '@group(0) @binding(0) var<uniform> u: S;'];

export const invalid = [
  {
    name: 'a factor',
    code: `${scene()} ${MESH} draw();`,
    advice: [
      {
        at: 'draw',
        message: /^This reads the uniform u from a buffer that has never been written/,
        severity: 'info',
        related: [DECLARED, CREATED],
      },
    ],
  },
  {
    name: 'a matrix',
    code: `${scene({ position: 'u.view * p' })} ${MESH} draw();`,
    advice: [{ at: 'draw', message: /the uniform u/, related: [DECLARED, CREATED] }],
  },
  {
    name: 'vertices',
    code: `${scene()} write('uniforms', 'indexes'); draw();`,
    advice: [{ at: 'draw', message: /vertex attributes/, related: [CREATED] }],
  },
  {
    name: 'indexes',
    code: `${scene()} write('uniforms', 'vertices'); draw();`,
    advice: [{ at: 'draw', message: /its indexes/, related: [CREATED] }],
  },
];
