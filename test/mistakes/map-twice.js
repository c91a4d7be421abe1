// Two readers map the same buffer at once.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'rejection', call: 'GPUBuffer.mapAsync' };
export default async function run({ adapter, device, canvas }) {
  const readback = kit.buffer(device, 'COPY_DST MAP_READ');
  const first = readback.mapAsync(GPUMapMode.READ); // <- because
  await readback.mapAsync(GPUMapMode.READ).catch(() => {}); // <- fails
  await first;
}

export const report = ['rejection mapAsync:7'];
export const firefoxReport = ['validation mapAsync:7', 'rejection mapAsync:7 ← mapAsync:7'];
