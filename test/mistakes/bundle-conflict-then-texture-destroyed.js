// A bundle samples the texture that its pass draws to, and the texture is destroyed right after the submit.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPURenderPassEncoder.executeBundles' };
export default async function run({ adapter, device, canvas }) {
  const texture = kit.target(device, { usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING });
  const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: GPUShaderStage.FRAGMENT, texture: {} }] });
  const recorder = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] });
  recorder.setPipeline(kit.renderPipeline(device, { layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }) }));
  recorder.setBindGroup(0, device.createBindGroup({ layout, entries: [{ binding: 0, resource: texture.createView() }] }));
  recorder.draw(3);
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass(kit.passTo(texture)); // <- because
  pass.executeBundles([recorder.finish()]); // <- fails
  pass.end();
  device.queue.submit([encoder.finish()]);
  texture.destroy();
}

export const report = ['validation executeBundles:13', 'validation submit:15 ← executeBundles:13'];
