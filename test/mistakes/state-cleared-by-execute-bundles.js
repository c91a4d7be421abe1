// executeBundles resets the pipeline, and the draw after it relies on the old one.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPURenderPassEncoder.draw' };
export default async function run({ adapter, device, canvas }) {
  const bundle = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] }).finish();
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
  pass.setPipeline(kit.renderPipeline(device));
  pass.draw(3);
  pass.executeBundles([bundle]); // <- because
  pass.draw(3); // <- fails
  pass.end();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation draw:11', 'validation submit:13 ← draw:11'];
