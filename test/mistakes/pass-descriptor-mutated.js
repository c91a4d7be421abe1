// A reused pass descriptor is wrong for one pass, and right again by the time of finish().
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.beginRenderPass' };
export default async function run({ adapter, device, canvas }) {
  const sampledOnly = device.createTexture({ size: [8, 8], format: kit.FORMAT, usage: GPUTextureUsage.TEXTURE_BINDING }); // <- because
  const descriptor = kit.passTo(kit.target(device));
  const [attachment] = descriptor.colorAttachments;
  const { view } = attachment;
  const encoder = device.createCommandEncoder();
  encoder.beginRenderPass(descriptor).end();
  attachment.view = sampledOnly.createView();
  encoder.beginRenderPass(descriptor).end(); // <- fails
  attachment.view = view;
  encoder.beginRenderPass(descriptor).end();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation beginRenderPass:12', 'validation submit:15 ← beginRenderPass:12'];
