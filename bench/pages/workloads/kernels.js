/** Compute workloads of 300 kernels. A kernel is a write, a new bind group and a pass that runs one invocation. */
import { requestDevice } from './device.js';

const KERNELS = 300;
const BATCH = 10;

async function setUpKernels() {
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
  const uniformUsage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const buffers = (usage) => Array.from({ length: KERNELS }, () => device.createBuffer({ size: 16, usage }));
  const uniforms = buffers(uniformUsage);
  const tensors = buffers(GPUBufferUsage.STORAGE);
  const data = new Float32Array(4);

  function encodeKernel(encoder, i, gain = uniforms[i % KERNELS]) {
    device.queue.writeBuffer(gain, 0, data);
    const group = device.createBindGroup({
      layout,
      entries: [
        { binding: 0, resource: { buffer: gain } },
        { binding: 1, resource: { buffer: tensors[i % KERNELS] } },
        { binding: 2, resource: { buffer: tensors[(i + 1) % KERNELS] } },
      ],
    });
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(1);
    pass.end();
  }
  return { device, encodeKernel, uniformUsage };
}

async function submitInBatches(scale, size) {
  const { device, encodeKernel } = await setUpKernels();

  function frame() {
    for (let batch = 0; batch < KERNELS * scale; batch += size) {
      const encoder = device.createCommandEncoder();
      for (let i = batch; i < batch + size; i++) encodeKernel(encoder, i);
      device.queue.submit([encoder.finish()]);
    }
  }
  return { device, frame };
}

/** The kernels are submitted ten at a time. */
export const kernels = (scale) => submitInBatches(scale, BATCH);

/** Each kernel has its own encoder and submit. */
export const submits = (scale) => submitInBatches(scale, 1);

/** As `kernels`, but each has a new uniform buffer, which is destroyed after the submit. */
export async function newBuffers(scale) {
  const { device, encodeKernel, uniformUsage } = await setUpKernels();

  function frame() {
    for (let batch = 0; batch < KERNELS * scale; batch += BATCH) {
      const encoder = device.createCommandEncoder();
      const created = [];
      for (let i = batch; i < batch + BATCH; i++) {
        const gain = device.createBuffer({ size: 16, usage: uniformUsage });
        created.push(gain);
        encodeKernel(encoder, i, gain);
      }
      device.queue.submit([encoder.finish()]);
      for (const buffer of created) buffer.destroy();
    }
  }
  return { device, frame };
}

/** As `kernels`, with an error scope of the page's own around each. */
export async function scopes(scale) {
  const { device, encodeKernel } = await setUpKernels();

  function frame() {
    const answers = [];
    for (let batch = 0; batch < KERNELS * scale; batch += BATCH) {
      const encoder = device.createCommandEncoder();
      for (let i = batch; i < batch + BATCH; i++) {
        device.pushErrorScope('validation');
        encodeKernel(encoder, i);
        answers.push(device.popErrorScope());
      }
      device.queue.submit([encoder.finish()]);
    }
    return Promise.all(answers).then((errors) => {
      const error = errors.find(Boolean);
      if (error) throw new Error(error.message);
    });
  }
  return { device, frame };
}
