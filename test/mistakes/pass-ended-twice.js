// A helper ends the pass, and so does its caller.
export const expected = { surface: 'uncaptured', call: 'GPUComputePassEncoder.end' };
export default async function run({ adapter, device, canvas }) {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.end(); // <- because
  pass.end(); // <- fails
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation end:7'];
