// A helper begins its own render pass while its caller's is open, in every frame.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.beginRenderPass' };
export default async function run({ adapter, device, canvas }) {
  const [scene, overlay] = [kit.target(device), kit.target(device)];
  for (let frame = 0; frame < 3; frame++) {
    const encoder = device.createCommandEncoder();
    encoder.beginComputePass().end();
    const main = encoder.beginRenderPass(kit.passTo(scene)); // <- because
    const inner = encoder.beginRenderPass(kit.passTo(overlay)); // <- fails
    main.end();
    inner.end();
    encoder.finish();
  }
}

export const report = ['validation beginRenderPass:10 ×3'];
