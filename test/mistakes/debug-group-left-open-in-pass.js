// A debug group that is pushed in a pass is popped on the encoder instead.
export const expected = { surface: 'uncaptured', call: 'GPUComputePassEncoder.end' };
export default async function run({ adapter, device, canvas }) {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.pushDebugGroup('balanced');
  pass.popDebugGroup();
  pass.pushDebugGroup('particles'); // <- because
  pass.end(); // <- fails
  encoder.popDebugGroup();
  device.queue.submit([encoder.finish()]);
}

export const report = ['validation end:9', 'validation submit:11 ← end:9'];
