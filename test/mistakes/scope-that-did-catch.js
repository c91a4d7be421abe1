// A command on a finished encoder fails at once, so this scope does catch something.
export const expected = { surface: 'scope', call: 'GPUCommandEncoder.clearBuffer' };
export default async function run({ device }) {
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.finish();
  device.pushErrorScope('validation');
  encoder.clearBuffer(buffer); // <- fails
  await device.popErrorScope();
}

export const report = ['validation clearBuffer:8'];
