// A second pass is begun while the first is open.
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.beginComputePass' };
export default async function run({ device }) {
  const encoder = device.createCommandEncoder();
  const first = encoder.beginComputePass(); // <- because
  const second = encoder.beginComputePass(); // <- fails
  first.end();
  second.end();
  encoder.finish();
}

export const report = ['validation beginComputePass:6'];
