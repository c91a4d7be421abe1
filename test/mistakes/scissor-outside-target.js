// The scissor is in device pixels and the target is not; the frame's resources are destroyed right away.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPURenderPassEncoder.setScissorRect' };
export default async function run({ adapter, device, canvas }) {
  const target = device.createTexture({ size: [8, 8], format: kit.FORMAT, usage: GPUTextureUsage.RENDER_ATTACHMENT }); // <- because
  const vertices = kit.buffer(device, 'VERTEX');
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(target));
  pass.setVertexBuffer(0, vertices);
  pass.setScissorRect(0, 0, 8, 8);
  pass.setScissorRect(0, 0, 16, 16); // <- fails
  pass.end();
  device.queue.submit([encoder.finish()]);
  target.destroy();
  vertices.destroy();
}

export const report = ['validation setScissorRect:11', 'validation submit:13 ← setScissorRect:11'];
