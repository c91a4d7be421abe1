// A second device is requested from an adapter that has already given one.
export const expected = { surface: 'rejection', call: 'GPUAdapter.requestDevice' };
export default async function run({ adapter, device, canvas }) {
  await adapter.requestDevice(); // <- because
  await adapter.requestDevice().catch(() => {}); // <- fails
}

export const report = ['rejection requestDevice:5'];
export const firefoxReport = [];
