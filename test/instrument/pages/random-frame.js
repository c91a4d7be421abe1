import * as kit from './kit.js';

const LIT = `
  @group(0) @binding(0) var<uniform> tint: vec4f;
  @vertex fn vs(@location(0) position: vec4f) -> @builtin(position) vec4f { return position; }
  @fragment fn fs() -> @location(0) vec4f { return tint; }`;

/** What a frame draws with: depth and multisampled targets, dynamic offsets, mapped buffers and a bundle. */
export function createAssets(device, sampleCount = 1) {
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: GPUShaderStage.FRAGMENT, buffer: { hasDynamicOffset: true } }],
  });
  const depthStencil = { format: 'depth24plus-stencil8', depthWriteEnabled: true, depthCompare: 'less' };
  const pipeline = kit.renderPipeline(device, {
    code: LIT,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }],
    depthStencil,
    multisample: { count: sampleCount },
  });
  const uniforms = device.createBuffer({ size: 1024, usage: GPUBufferUsage.UNIFORM, mappedAtCreation: true });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: uniforms, size: 16 } }] });
  uniforms.unmap();
  const vertices = kit.buffer(device, 'VERTEX');
  const indices = kit.buffer(device, 'INDEX');
  const bindAll = (pass) => {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group, [0]);
    pass.setVertexBuffer(0, vertices);
    pass.setIndexBuffer(indices, 'uint16');
  };
  const recorder = device.createRenderBundleEncoder({
    colorFormats: [kit.FORMAT],
    depthStencilFormat: depthStencil.format,
    sampleCount,
  });
  bindAll(recorder);
  recorder.draw(3);
  const compute = kit.kernel(device);
  const counter = kit.buffer(device, 'STORAGE COPY_SRC COPY_DST', 4);
  const depth = kit.target(device, { format: depthStencil.format, sampleCount }).createView();
  const descriptor = kit.passTo(kit.target(device, { sampleCount }), {
    depthStencilAttachment: {
      view: depth,
      depthClearValue: 1,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
      stencilLoadOp: 'clear',
      stencilStoreOp: 'store',
    },
  });
  if (sampleCount > 1) descriptor.colorAttachments[0].resolveTarget = kit.target(device).createView();
  const scratch = kit.buffer(device, 'COPY_DST');
  return {
    group,
    vertices,
    indices,
    bindAll,
    bundle: recorder.finish(),
    compute,
    counter,
    descriptor,
    scratch,
    offsets: [0],
    counting: kit.bind(device, compute, counter),
  };
}

/** Valid commands, by the kind of encoder that they run on. */
const VALID = {
  render: [
    (pass) => pass.draw(3),
    (pass) => pass.drawIndexed(6),
    (pass, { vertices }) => pass.setVertexBuffer(0, vertices, 16),
    (pass, { group, offsets }) => ((offsets[0] = 256), pass.setBindGroup(0, group, offsets)),
    (pass) => pass.setViewport(0, 0, 4, 4, 0, 1),
    (pass, assets) => (pass.executeBundles([assets.bundle]), assets.bindAll(pass)),
  ],
  compute: [
    (pass) => pass.dispatchWorkgroups(1),
    (pass, { counting }) => pass.setBindGroup(0, counting),
    (pass) => pass.insertDebugMarker('mark'),
  ],
  encoder: [
    (encoder, { scratch }) => encoder.clearBuffer(scratch),
    (encoder, { counter, scratch }) => encoder.copyBufferToBuffer(counter, 0, scratch, 0, 4),
  ],
};

/** Bad commands, each with the name of its method. */
const BAD = {
  render: [
    ['draw', (pass) => pass.draw(1000)],
    ['drawIndexed', (pass) => pass.drawIndexed(6, 1, 1000)],
    ['setVertexBuffer', (pass, { indices }) => pass.setVertexBuffer(0, indices)],
    ['setBindGroup', (pass, { group, offsets }) => ((offsets[0] = 4), pass.setBindGroup(0, group, offsets))],
    ['setScissorRect', (pass) => pass.setScissorRect(0, 0, 9, 9)],
  ],
  compute: [
    ['dispatchWorkgroups', (pass) => pass.dispatchWorkgroups(1e6)],
    ['setBindGroup', (pass, { counting }) => pass.setBindGroup(9, counting)],
  ],
  encoder: [
    ['clearBuffer', (encoder, { scratch }) => encoder.clearBuffer(scratch, 1)],
    ['copyBufferToBuffer', (encoder, { counter, scratch }) => encoder.copyBufferToBuffer(scratch, 0, counter, 0, 4)],
  ],
};

const pick = (list, n) => list[n % list.length];

/**
 * Encodes and submits `sections`, each `{ kind, steps }`. Every step runs in a debug group named after its number, and
 * step number `plant.at` is a bad command. Gives that command's method and group, and how many kernels were dispatched.
 */
export function submitFrame(device, assets, sections, plant) {
  const encoder = device.createCommandEncoder();
  const outcome = { dispatches: 0 };
  let number = 0;
  for (const { kind, steps } of sections) {
    const pass = {
      render: () => encoder.beginRenderPass(assets.descriptor),
      compute: () => encoder.beginComputePass(),
      encoder: () => encoder,
    }[kind]();
    if (kind === 'render') assets.bindAll(pass);
    if (kind === 'compute') {
      pass.setPipeline(assets.compute);
      pass.setBindGroup(0, assets.counting);
    }
    for (const step of steps) {
      pass.pushDebugGroup(`step ${number}`);
      if (number === plant?.at) {
        const [method, run] = pick(BAD[kind], plant.which);
        Object.assign(outcome, { method, group: `step ${number}` });
        run(pass, assets);
      } else {
        pick(VALID[kind], step)(pass, assets);
        if (kind === 'compute' && step % VALID.compute.length === 0) outcome.dispatches++;
      }
      pass.popDebugGroup();
      number++;
    }
    if (pass !== encoder) pass.end();
  }
  device.queue.submit([encoder.finish()]);
  return outcome;
}
