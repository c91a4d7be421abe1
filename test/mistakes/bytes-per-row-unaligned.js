// A screenshot is copied with rows that are not padded to 256 bytes.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.copyTextureToBuffer' };
export default async function run({ adapter, device, canvas }) {
  const texture = device.createTexture({ size: [10, 10], format: kit.FORMAT, usage: GPUTextureUsage.COPY_SRC }); // <- because
  const buffer = kit.buffer(device, 'COPY_DST', 4096);
  const encoder = device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 256 }, [10, 10]);
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 40 }, { width: 10, height: 10 }); // <- fails
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation copyTextureToBuffer:9', 'validation submit:10 ← copyTextureToBuffer:9'];
