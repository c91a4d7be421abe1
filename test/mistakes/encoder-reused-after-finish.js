// One encoder is kept for the next frame's copy.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.clearBuffer' };
export default async function run({ adapter, device, canvas }) {
  const counters = kit.buffer(device, 'COPY_DST');
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(counters);
  device.queue.submit([encoder.finish()]); // <- because
  await kit.nextTask();
  encoder.clearBuffer(counters); // <- fails
}

export const report = ['validation clearBuffer:10'];
