// The mapped range is asked for after the buffer has been unmapped.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'exception', call: 'GPUBuffer.getMappedRange' };
export default async function run({ adapter, device, canvas }) {
  const readback = kit.buffer(device, 'COPY_DST MAP_READ');
  await readback.mapAsync(GPUMapMode.READ);
  readback.unmap(); // <- because
  try {
    readback.getMappedRange(); // <- fails
  } catch {
    // Expected: OperationError.
  }
}

export const report = ['exception getMappedRange:9'];
