/** Render workloads. Their draws have no vertices, so that the software adapter does not take the cores from the page. */
import { requestDevice } from './device.js';

const FORMAT = 'rgba8unorm';
const MESHES = 500;
const VERTICES = 3;

function createTarget(device) {
  return device.createTexture({ size: [4, 4], format: FORMAT, usage: GPUTextureUsage.RENDER_ATTACHMENT }).createView();
}

function createPipeline(device, { code, layout = 'auto', buffers = [] }) {
  const module = device.createShaderModule({ code });
  return device.createRenderPipeline({
    layout,
    vertex: { module, buffers },
    fragment: { module, targets: [{ format: FORMAT }] },
  });
}

function beginPass(encoder, view) {
  return encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
}

/** A pipeline, and meshes that each have a bind group and a vertex buffer. */
async function setUpMeshes() {
  const device = await requestDevice();
  const pipeline = createPipeline(device, {
    code: `
      @group(0) @binding(0) var<uniform> offset: vec4f;
      @vertex fn vs(@location(0) position: vec4f) -> @builtin(position) vec4f { return position + offset; }
      @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }`,
    buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }],
  });
  const layout = pipeline.getBindGroupLayout(0);
  const meshes = Array.from({ length: MESHES }, () => {
    const uniforms = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: uniforms } }] });
    return { uniforms, group, vertices: device.createBuffer({ size: VERTICES * 16, usage: GPUBufferUsage.VERTEX }) };
  });
  return { device, pipeline, meshes, view: createTarget(device) };
}

/** The draw whose index is `failingDraw` reads beyond its vertex buffer. With `culls`, each frame leaves out other draws. */
async function drawMeshes(scale, failingDraw = -1, culls = false) {
  const { device, pipeline, meshes, view } = await setUpMeshes();
  const data = new Float32Array(16);
  let frames = 0;

  function frame() {
    const first = culls ? frames++ % 100 : 0;
    for (let i = 0; i < 500 * scale; i++) device.queue.writeBuffer(meshes[i % MESHES].uniforms, 0, data);
    const encoder = device.createCommandEncoder();
    const pass = beginPass(encoder, view);
    pass.setPipeline(pipeline);
    for (let i = first; i < 2000 * scale; i++) {
      const { group, vertices } = meshes[i % MESHES];
      pass.setBindGroup(0, group);
      pass.setVertexBuffer(0, vertices);
      pass.draw(i === failingDraw ? VERTICES + 1 : 0);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame, fails: failingDraw >= 0 };
}

/** 2,000 draws, each with its bind group and vertex buffer, and 500 writes. */
export const draws = (scale) => drawMeshes(scale);

/** As `draws`, but the draw in the middle of every frame fails validation. */
export const failing = (scale) => drawMeshes(scale, Math.floor(1000 * scale));

/** As `failing`, but the draws before the failing one differ from frame to frame. */
export const failingCulled = (scale) => drawMeshes(scale, Math.floor(1000 * scale), true);

async function drawWithOffsets(scale, typed) {
  const device = await requestDevice();
  const layout = device.createBindGroupLayout({
    entries: [{ binding: 0, visibility: GPUShaderStage.VERTEX, buffer: { hasDynamicOffset: true } }],
  });
  const pipeline = createPipeline(device, {
    code: `
      @group(0) @binding(0) var<uniform> position: vec4f;
      @vertex fn vs() -> @builtin(position) vec4f { return position; }
      @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }`,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
  });
  const stride = device.limits.minUniformBufferOffsetAlignment;
  const buffer = device.createBuffer({ size: MESHES * stride, usage: GPUBufferUsage.UNIFORM });
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer, size: 16 } }] });
  const offsets = Uint32Array.from({ length: 2000 * scale }, (_, i) => (i % MESHES) * stride);
  const labels = Array.from({ length: MESHES }, (_, i) => `mesh ${i}`);
  const view = createTarget(device);

  function frame() {
    const encoder = device.createCommandEncoder();
    const pass = beginPass(encoder, view);
    pass.setPipeline(pipeline);
    for (let i = 0; i < offsets.length; i++) {
      pass.pushDebugGroup(labels[i % MESHES]);
      if (typed) pass.setBindGroup(0, group, offsets, i, 1);
      else pass.setBindGroup(0, group, [offsets[i]]);
      pass.draw(0);
      pass.popDebugGroup();
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
}

/** 2,000 draws, each in a debug group of its own and with a dynamic offset in a new array. */
export const offsets = (scale) => drawWithOffsets(scale, false);

/** As `offsets`, but each offset is a range of one Uint32Array. */
export const typedOffsets = (scale) => drawWithOffsets(scale, true);

/** 300 draws, each with a new texture view in a new bind group. */
export async function views(scale) {
  const device = await requestDevice();
  const pipeline = createPipeline(device, {
    code: `
      @group(0) @binding(0) var image: texture_2d<f32>;
      @vertex fn vs() -> @builtin(position) vec4f { return vec4f(0); }
      @fragment fn fs() -> @location(0) vec4f { return textureLoad(image, vec2u(0), 0); }`,
  });
  const layout = pipeline.getBindGroupLayout(0);
  const textures = Array.from({ length: 300 }, () =>
    device.createTexture({ size: [4, 4], format: FORMAT, usage: GPUTextureUsage.TEXTURE_BINDING }),
  );
  const view = createTarget(device);

  function frame() {
    const encoder = device.createCommandEncoder();
    const pass = beginPass(encoder, view);
    pass.setPipeline(pipeline);
    for (let i = 0; i < 300 * scale; i++) {
      const resource = textures[i % 300].createView();
      pass.setBindGroup(0, device.createBindGroup({ layout, entries: [{ binding: 0, resource }] }));
      pass.draw(0);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
}

/** 20 render bundles of 100 draws, recorded anew and then executed. */
export async function bundles(scale) {
  const { device, pipeline, meshes, view } = await setUpMeshes();

  function recordBundle(first) {
    const encoder = device.createRenderBundleEncoder({ colorFormats: [FORMAT] });
    encoder.setPipeline(pipeline);
    for (let i = first; i < first + 100; i++) {
      const { group, vertices } = meshes[i % MESHES];
      encoder.setBindGroup(0, group);
      encoder.setVertexBuffer(0, vertices);
      encoder.draw(0);
    }
    return encoder.finish();
  }

  function frame() {
    const recorded = [];
    for (let i = 0; i < 20 * scale; i++) recorded.push(recordBundle(i * 100));
    const encoder = device.createCommandEncoder();
    const pass = beginPass(encoder, view);
    pass.executeBundles(recorded);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
}
