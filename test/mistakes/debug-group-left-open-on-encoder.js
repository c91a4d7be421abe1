// The frame's debug group is never popped.
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.finish' };
export default async function run({ adapter, device, canvas }) {
  const encoder = device.createCommandEncoder();
  encoder.pushDebugGroup('frame'); // <- because
  encoder.pushDebugGroup('sky');
  encoder.popDebugGroup();
  const commands = encoder.finish(); // <- fails
  device.queue.submit([commands]);
}

export const report = ['validation finish:8', 'validation submit:9 ← finish:8'];
