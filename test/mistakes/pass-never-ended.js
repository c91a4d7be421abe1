// An early return skips pass.end(), so finish() finds the pass still open.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.finish' };
export default async function run({ adapter, device, canvas }) {
  const encoder = device.createCommandEncoder();
  encoder.beginRenderPass(kit.passTo(kit.target(device))).end();
  encoder.beginRenderPass(kit.passTo(kit.target(device))); // <- because
  device.queue.submit([encoder.finish()]); // <- fails
}

export const report = ['validation finish:8', 'validation submit:8 ← finish:8'];
export const firefoxReport = ['validation finish:8'];
