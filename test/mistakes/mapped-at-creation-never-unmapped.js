// A buffer is filled at creation, and bound without having been unmapped.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUQueue.submit' };
export default async function run({ adapter, device, canvas }) {
  const pipeline = kit.kernel(device);
  const weights = device.createBuffer({ size: 16, usage: GPUBufferUsage.STORAGE, mappedAtCreation: true }); // <- because
  new Uint32Array(weights.getMappedRange()).fill(1);
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, kit.bind(device, pipeline, weights));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]); // <- fails
}

export const report = ['validation submit:14'];
