// An encoder error, then device.destroy() in the same task.
export const expected = { surface: 'uncaptured', call: 'GPUCommandEncoder.clearBuffer' };
export default async function run({ device }) {
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(buffer, 0, 4);
  encoder.clearBuffer(buffer, 0, 64); // <- fails
  device.queue.submit([encoder.finish()]);
  device.destroy();
}

export const report = ['validation clearBuffer:7', 'validation submit:8 ← clearBuffer:7', 'device-lost destroy:9 info'];
