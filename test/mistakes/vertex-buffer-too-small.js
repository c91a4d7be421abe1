// The second mesh has one vertex, and is drawn with the count of the first.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPURenderPassEncoder.draw' };
export default async function run({ adapter, device, canvas }) {
  const buffers = [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }];
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
  pass.setPipeline(kit.renderPipeline(device, { buffers }));
  pass.setVertexBuffer(0, kit.buffer(device, 'VERTEX'));
  pass.draw(3);
  pass.setVertexBuffer(0, kit.buffer(device, 'VERTEX', 16)); // <- because
  pass.draw(3); // <- fails
  pass.end();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation draw:12', 'validation submit:14 ← draw:12'];
