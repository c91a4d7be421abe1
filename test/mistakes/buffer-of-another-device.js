// A component keeps a buffer from the device that it had before a re-mount.
import * as kit from '../instrument/pages/kit.js';
export const expected = { surface: 'uncaptured', call: 'GPUDevice.createBindGroup' };
export default async function run({ adapter, device, canvas }) {
  const earlier = await adapter.requestDevice();
  const buffer = earlier.createBuffer({ size: 16, usage: GPUBufferUsage.STORAGE }); // <- because
  const layout = kit.kernel(device).getBindGroupLayout(0);
  device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer } }] }); // <- fails
}

export const report = ['validation createBindGroup:8'];
