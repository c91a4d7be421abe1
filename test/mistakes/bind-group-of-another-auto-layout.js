// Two pipelines look alike, but an automatic layout belongs to one of them only.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUComputePassEncoder.dispatchWorkgroups' };
export default async function run({ adapter, device, canvas }) {
  const code = '@group(0) @binding(0) var<storage, read_write> n: u32; @compute @workgroup_size(1) fn main() { n = 1; }';
  const module = device.createShaderModule({ code });
  const first = device.createComputePipeline({ layout: 'auto', compute: { module } }); // <- because
  const second = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setBindGroup(0, kit.bind(device, first, kit.buffer(device, 'STORAGE')));
  pass.setPipeline(first);
  pass.dispatchWorkgroups(1);
  pass.setPipeline(second);
  pass.dispatchWorkgroups(1); // <- fails
  pass.end();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation dispatchWorkgroups:15', 'validation submit:17 ← dispatchWorkgroups:15'];
