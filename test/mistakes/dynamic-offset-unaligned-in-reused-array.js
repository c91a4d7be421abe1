// One offsets array is refilled for each object, once with a stride that is not aligned.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUComputePassEncoder.setBindGroup' };
export default async function run({ adapter, device, canvas }) {
  const layout = device.createBindGroupLayout({ // <- because
    entries: [{ binding: 0, visibility: GPUShaderStage.COMPUTE, buffer: { hasDynamicOffset: true } }],
  });
  const resource = { buffer: kit.buffer(device, 'UNIFORM', 1024), size: 64 };
  const group = device.createBindGroup({ layout, entries: [{ binding: 0, resource }] });
  const offsets = new Uint32Array(4);
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  offsets[2] = 256;
  pass.setBindGroup(0, group, offsets, 2, 1);
  offsets[2] = 64;
  pass.setBindGroup(0, group, offsets, 2, 1); // <- fails
  offsets[2] = 512;
  pass.setBindGroup(0, group, offsets, 2, 1);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation setBindGroup:16', 'validation submit:20 ← setBindGroup:16'];
