/** Returns a function that runs small frames up to a frame number. Each has a scope, a new buffer and a label of its own. */
export async function prepare(failing) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  let frame = 0;
  return async (last) => {
    while (frame < last) {
      device.pushErrorScope('validation');
      const buffer = device.createBuffer({ label: `scratch ${++frame}`, size: 16, usage: GPUBufferUsage.COPY_DST });
      const encoder = device.createCommandEncoder({ label: `frame ${frame}` });
      encoder.clearBuffer(buffer, failing ? 1 : 0);
      device.queue.submit([encoder.finish()]);
      buffer.destroy();
      const answer = device.popErrorScope();
      await (frame % 50 === 0 ? answer : null);
    }
    await device.queue.onSubmittedWorkDone();
  };
}
