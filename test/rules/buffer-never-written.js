const scene = ({ uniform = 'UNIFORM COPY_DST', position = 'p * u.scale', offset = 0 } = {}) => `
  const make = (usages) => device.createBuffer({ size: 512, usage: usages.split(' ').reduce((sum, name) => sum | GPUBufferUsage[name], 0) }); // create
  const buffers = { uniforms: make('${uniform}'), vertices: make('VERTEX COPY_DST'), indexes: make('INDEX COPY_DST') };
  const write = (...names) => names.forEach((name) => device.queue.writeBuffer(buffers[name], 0, new Uint32Array(4)));
  const use = kit.program(device, \`struct S { scale: f32, shift: vec4f, view: mat4x4f } @group(0) @binding(0) var<uniform> u: S;
    @vertex fn vs(@location(0) p: vec4f) -> @builtin(position) vec4f { return ${position}; }
    @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }\`,
    [{ buffer: buffers.uniforms, offset: ${offset}, size: 256 }], { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }] });
  const draw = (count = 3) => kit.submit(device, (encoder) => {
    const pass = use(encoder.beginRenderPass(kit.passTo(kit.target(device))));
    pass.setVertexBuffer(0, buffers.vertices);
    pass.setIndexBuffer(buffers.indexes, 'uint16');
    count === 'indirect' ? pass.drawIndexedIndirect(make('INDIRECT'), 0) : pass.drawIndexed(count); // draw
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
  { name: 'an indirect draw of nothing', code: `${scene()} draw('indirect');` },
  { name: 'a slot that is left at its default', code: `${scene({ offset: 256 })} ${MESH} write('uniforms'); draw();` },
  {
    name: 'a matrix that is read only in a branch',
    code: `${scene({ position: 'skin(p); } fn skin(p: vec4f) -> vec4f { if (p.w > 9) { return u.view * p; } return p' })} ${MESH} draw();`,
  },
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
        message: /^This reads the uniform u from a buffer. Nothing has written there/,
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
  {
    name: 'a matrix in a slot that the writes miss',
    code: `${scene({ position: 'u.view * p', offset: 256 })} ${MESH} write('uniforms'); draw();`,
    advice: [{ at: 'draw', message: /from bytes 256 to 511 of a buffer/, related: [DECLARED, CREATED] }],
  },
];
