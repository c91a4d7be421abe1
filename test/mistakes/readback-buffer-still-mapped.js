// The next frame copies into the readback buffer while its map is still pending.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUQueue.submit' };
export default async function run({ adapter, device, canvas }) {
  const results = kit.buffer(device, 'COPY_SRC');
  const readback = kit.buffer(device, 'COPY_DST MAP_READ');
  const reading = readback.mapAsync(GPUMapMode.READ); // <- because
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(results, 0, readback, 0, 256);
  device.queue.submit([encoder.finish()]); // <- fails
  await reading;
  readback.unmap();
}

export const report = ['validation submit:10'];
