// The pipeline has a fixed format, and the canvas is configured with another.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPURenderPassEncoder.setPipeline' };
export default async function run({ adapter, device, canvas }) {
  const pipeline = kit.renderPipeline(device, { format: 'rgba8unorm' });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'bgra8unorm' }); // <- because
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(context.getCurrentTexture()));
  pass.setPipeline(pipeline); // <- fails
  pass.draw(3);
  pass.end();
  device.queue.submit([encoder.finish()]);
  // The canvas texture is gone before the browser answers.
  canvas.width = 32;
  context.configure({ device, format: 'bgra8unorm' });
}

export const report = ['validation setPipeline:10', 'validation submit:13 ← setPipeline:10'];
