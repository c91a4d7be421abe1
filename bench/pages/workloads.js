/** Each workload sets itself up and returns a function that encodes and submits one frame. */
const FORMAT = 'rgba8unorm';

async function requestDevice() {
  return (await navigator.gpu.requestAdapter()).requestDevice();
}

/** 2,000 draws, each with its bind group and vertex buffer, and 500 writes. */
async function draws(scale) {
  const device = await requestDevice();
  const module = device.createShaderModule({
    code: `
      @group(0) @binding(0) var<uniform> offset: vec4f;
      @vertex fn vs(@location(0) position: vec4f) -> @builtin(position) vec4f { return position + offset; }
      @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }`,
  });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: {
      module,
      buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }],
    },
    fragment: { module, targets: [{ format: FORMAT }] },
  });
  const layout = pipeline.getBindGroupLayout(0);
  const meshes = Array.from({ length: 500 }, () => {
    const uniforms = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer: uniforms } }] });
    return { uniforms, group, vertices: device.createBuffer({ size: 48, usage: GPUBufferUsage.VERTEX }) };
  });
  const view = device
    .createTexture({ size: [4, 4], format: FORMAT, usage: GPUTextureUsage.RENDER_ATTACHMENT })
    .createView();
  const data = new Float32Array(16);

  function frame() {
    for (let i = 0; i < 500 * scale; i++) device.queue.writeBuffer(meshes[i % 500].uniforms, 0, data);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    for (let i = 0; i < 2000 * scale; i++) {
      const { group, vertices } = meshes[i % 500];
      pass.setBindGroup(0, group);
      pass.setVertexBuffer(0, vertices);
      // No vertices, so that the software adapter does not take the cores from the page.
      pass.draw(0);
    }
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
}

/** 300 kernels, each with a write, a new bind group and a pass of its own, submitted ten at a time. */
async function kernels(scale) {
  const device = await requestDevice();
  const module = device.createShaderModule({
    code: `
      @group(0) @binding(0) var<uniform> gain: vec4f;
      @group(0) @binding(1) var<storage> source: vec4f;
      @group(0) @binding(2) var<storage, read_write> result: vec4f;
      @compute @workgroup_size(1) fn main() { result = source * gain; }`,
  });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const layout = pipeline.getBindGroupLayout(0);
  const buffers = (usage) => Array.from({ length: 300 }, () => device.createBuffer({ size: 16, usage }));
  const uniforms = buffers(GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST);
  const tensors = buffers(GPUBufferUsage.STORAGE);
  const data = new Float32Array(4);

  function frame() {
    for (let batch = 0; batch < 300 * scale; batch += 10) {
      const encoder = device.createCommandEncoder();
      for (let i = batch; i < batch + 10; i++) {
        device.queue.writeBuffer(uniforms[i % 300], 0, data);
        const group = device.createBindGroup({
          layout,
          entries: [
            { binding: 0, resource: { buffer: uniforms[i % 300] } },
            { binding: 1, resource: { buffer: tensors[i % 300] } },
            { binding: 2, resource: { buffer: tensors[(i + 1) % 300] } },
          ],
        });
        const pass = encoder.beginComputePass();
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        pass.dispatchWorkgroups(1);
        pass.end();
      }
      device.queue.submit([encoder.finish()]);
    }
  }
  return { device, frame };
}

async function three() {
  const { createScene } = await import('/test/instrument/pages/three-scene.js');
  return createScene({ meshes: 2000, size: 32 });
}

const WORKLOADS = { draws, kernels, three };

/** Sets a workload up, and returns a function that runs frames and returns the wall time spent inside them. */
export async function prepare(name, scale) {
  const { device, frame } = await WORKLOADS[name](scale);
  device.onuncapturederror = ({ error }) => (window.failure = error.message);
  return async (frames) => {
    let inside = 0;
    for (let i = 0; i < frames; i++) {
      const start = performance.now();
      frame();
      inside += performance.now() - start;
      await device.queue.onSubmittedWorkDone();
    }
    if (window.failure) throw new Error(window.failure);
    return inside;
  };
}
