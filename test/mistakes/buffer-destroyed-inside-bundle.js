// A mesh is disposed of, but a cached bundle still draws it.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUQueue.submit' };
export default async function run({ adapter, device, canvas }) {
  const vertices = kit.buffer(device, 'VERTEX');
  const recorder = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] });
  recorder.setPipeline(kit.renderPipeline(device));
  recorder.setVertexBuffer(0, vertices);
  recorder.draw(3);
  const bundle = recorder.finish();
  await kit.roundTrip(device);
  vertices.destroy(); // <- because
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
  pass.executeBundles([bundle]);
  pass.end();
  device.queue.submit([encoder.finish()]); // <- fails
}

export const report = ['validation submit:17'];
