// A uniform buffer is written to without COPY_DST among its usages.
export const expected = { surface: 'uncaptured', call: 'GPUQueue.writeBuffer' };
export default async function run({ adapter, device, canvas }) {
  const uniforms = device.createBuffer({ size: 64, usage: GPUBufferUsage.UNIFORM }); // <- because
  device.queue.writeBuffer(uniforms, 0, new Float32Array(16)); // <- fails
}

export const report = ['validation writeBuffer:5'];
