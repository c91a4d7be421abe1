import * as kit from './kit.js';

/**
 * A heavy page with planted mistakes. Each kind is on two lines, which differ in nothing but `plant.size`, so that only
 * the recorder's care tells them apart. Every other call is valid.
 */
export function createProgram(device) {
  const kernel = kit.kernel(device);
  const layout = kernel.getBindGroupLayout(0);
  const storage = kit.buffer(device, 'STORAGE COPY_DST', 1024, 'storage');
  const group = kit.bind(device, kernel, storage);
  const pass = kit.passTo(kit.target(device));
  const data = new Uint32Array(1);
  const binding = (offset) => ({ layout, entries: [{ binding: 0, resource: { buffer: storage, offset, size: 4 } }] });

  function encode(begin, filler, count, mistake) {
    const encoder = device.createCommandEncoder();
    const open = begin(encoder);
    for (let i = 0; i < count; i++) filler(open);
    mistake?.(open);
    open.end();
    encoder.finish();
  }
  const render = (count, mistake) =>
    encode(
      (encoder) => encoder.beginRenderPass(pass),
      (open) => open.setScissorRect(0, 0, 1, 1),
      count,
      mistake,
    );
  const compute = (count, mistake) =>
    encode(
      (encoder) => {
        const open = encoder.beginComputePass();
        open.setPipeline(kernel);
        open.setBindGroup(0, group);
        return open;
      },
      (open) => open.dispatchWorkgroups(1),
      count,
      mistake,
    );

  const mistakes = {
    scissorA: (size, count) => render(count, (open) => open.setScissorRect(0, 0, 9 + size, 1)),
    scissorB: (size, count) => render(count, (open) => open.setScissorRect(0, 0, 9 + size, 1)),
    dispatchA: (size, count) => compute(count, (open) => open.dispatchWorkgroups(1e6 + size)),
    dispatchB: (size, count) => compute(count, (open) => open.dispatchWorkgroups(1e6 + size)),
    writeA: (size) => device.queue.writeBuffer(storage, 1024 + 4 * size, data),
    writeB: (size) => device.queue.writeBuffer(storage, 1024 + 4 * size, data),
    bindA: (size) => device.createBindGroup(binding(4 + 4 * (size % 60))),
    bindB: (size) => device.createBindGroup(binding(4 + 4 * (size % 60))),
  };

  /** A plant fails in `length` frames from `from`. Its argument may grow, and its place in the encoder may move. */
  return function frame(number, plants) {
    for (let i = 0; i < 300; i++) device.queue.writeBuffer(storage, 0, data);
    for (let i = 0; i < 100; i++) device.createBindGroup(binding(0));
    render(1500);
    compute(600);
    for (const { name, from, length, size, grows, moves } of plants) {
      const count = 20 + (moves ? number % 17 : 0);
      if (number >= from && number < from + length) mistakes[name](size + (grows ? number : 0), count);
      else if (name.startsWith('write')) device.queue.writeBuffer(storage, 0, data);
      else if (name.startsWith('bind')) device.createBindGroup(binding(0));
      else render(count);
    }
    device.queue.submit([]);
  };
}
