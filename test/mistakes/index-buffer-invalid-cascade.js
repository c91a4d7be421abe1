// An index buffer has usages that exclude each other, and the frame that draws with it fails too.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUDevice.createBuffer' };
export default async function run({ adapter, device, canvas }) {
  const usage = GPUBufferUsage.INDEX | GPUBufferUsage.MAP_READ;
  const indices = device.createBuffer({ label: 'mesh3.indices', size: 12, usage }); // <- fails
  const encoder = device.createCommandEncoder({ label: 'frame' });
  const pass = encoder.beginRenderPass(kit.passTo(kit.target(device), { label: 'main' }));
  pass.setPipeline(kit.renderPipeline(device));
  pass.setIndexBuffer(indices, 'uint16');
  pass.drawIndexed(6);
  pass.end();
  device.queue.submit([encoder.finish({ label: 'frame' })]);
}

export const report = [
  'validation createBuffer:6',
  'validation setIndexBuffer:10 ← createBuffer:6',
  'validation submit:13 ← setIndexBuffer:10',
];
