async function nestedScopes({ device, scene }) {
  device.pushErrorScope('validation');
  device.pushErrorScope('out-of-memory');
  device.pushErrorScope('validation');
  // A scope gives the page only its first error, so the page never hears of the second.
  device.createSampler({ label: 'terrain sampler', maxAnisotropy: 8 });
  device.createBuffer({ label: 'terrain readback', size: 64, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.VERTEX });
  const inner = [device.popErrorScope(), device.popErrorScope()];

  scene.render((pass) => {
    pass.pushDebugGroup('minimap');
    pass.setScissorRect(600, 0, 200, 200);
    pass.popDebugGroup();
  });
  await Promise.all([...inner, device.popErrorScope()]);
}

function badDraw({ scene }) {
  scene.render((pass) => {
    pass.pushDebugGroup('props');
    pass.drawIndexed(36);
    pass.drawIndexed(36, 1, 12);
    pass.drawIndexed(36);
    pass.popDebugGroup();
  });
}

function cascade({ device, scene }) {
  // There is no GPUBufferUsage.INDICES, so the usage comes to 0.
  const indices = device.createBuffer({ label: 'mesh3.indices', size: 72, usage: GPUBufferUsage.INDICES | 0 });
  scene.render((pass) => {
    pass.setIndexBuffer(indices, 'uint16');
    pass.drawIndexed(36);
  });
}

function destroyedBuffer({ device, scene }) {
  const vertices = device.createBuffer({ label: 'rock.vertices', size: 576, usage: GPUBufferUsage.VERTEX });
  scene.render((pass) => {
    pass.setVertexBuffer(0, vertices);
    pass.drawIndexed(36);
    vertices.destroy();
  });
}

function repeated({ device }) {
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  for (let light = 0; light < 250; light++) {
    const buffer = device.createBuffer({ label: `light ${light}`, size: 16, usage });
    device.queue.writeBuffer(buffer, 0, new Float32Array(8));
  }
}

export const title = 'Validation';
export const mistakes = [
  { id: 'nested-scopes', label: 'Caught in nested scopes', run: nestedScopes },
  { id: 'bad-draw', label: 'Draw past the indices', run: badDraw },
  { id: 'cascade', label: 'Cascade from one buffer', run: cascade },
  { id: 'destroyed', label: 'Destroyed buffer', run: destroyedBuffer },
  { id: 'repeated', label: 'The same 250 times', run: repeated },
];
