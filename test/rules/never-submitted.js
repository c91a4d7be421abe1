const SETUP = `
  const [result, staging] = [kit.buffer(device, 'STORAGE COPY_SRC', 4), kit.buffer(device, 'COPY_DST MAP_READ', 4)];
  const encoder = device.createCommandEncoder();
  const pass = kit.program(device, kit.KERNEL, [result])(encoder.beginComputePass());
  pass.dispatchWorkgroups(1); // writer
  pass.end();
  const finish = () => encoder.finish(); // finish
  const copy = (to) => to.copyBufferToBuffer(result, 0, staging, 0, 4); // copy
`;
const CANVAS = `
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  const encoder = device.createCommandEncoder();
  encoder.beginRenderPass(kit.passTo(context.getCurrentTexture())).end(); // writer
  const commands = encoder.finish(); // finish
`;

export const valid = [
  {
    name: 'work that is submitted',
    code: `${SETUP} copy(encoder); device.queue.submit([finish()]); await staging.mapAsync(GPUMapMode.READ);`,
  },
  { name: 'work that is only finished, to test it for errors', code: `${SETUP} finish();` },
  {
    name: 'work that is kept for a later frame',
    code: `${SETUP} const kept = finish(); kit.submit(device, copy);
      for (let i = 0; i < 3; i++) await kit.endFrame();
      device.queue.submit([kept]);`,
  },
  {
    name: 'work that is dropped and done anew',
    code: `${SETUP} finish(); kit.dispatch(device, kit.KERNEL, [result]); kit.submit(device, copy);`,
  },
  { name: 'a frame for the canvas that is submitted', code: `${CANVAS} device.queue.submit([commands]);` },
  {
    name: 'a step that is recorded ahead, and is not needed in the end',
    code: `${SETUP}
      const record = () => { const next = device.createCommandEncoder(); next.copyBufferToBuffer(result, 0, staging, 0, 4); return next.finish(); };
      for (const step of [1, 2, 3]) { const commands = record(); if (step < 3) device.queue.submit([commands]); }
      await staging.mapAsync(GPUMapMode.READ);`,
  },
];

export const invalid = [
  {
    name: 'a readback whose copy is not submitted',
    code: `${SETUP} copy(encoder); finish();
      await staging.mapAsync(GPUMapMode.READ); // map`,
    advice: [
      {
        at: 'finish',
        message: /not been submitted, so mapAsync\(\) gets a buffer without its result/,
        related: [
          ['result read by', 'map'],
          ['would be written by', 'copy'],
        ],
      },
    ],
  },
  {
    name: 'a copy of the result of work that is not submitted',
    code: `${SETUP} finish(); kit.submit(device, copy);`,
    advice: [
      {
        at: 'finish',
        message: /so copyBufferToBuffer\(\) gets/,
        related: [
          ['result read by', 'copy'],
          ['would be written by', 'writer'],
        ],
      },
    ],
  },
  {
    name: 'a frame for the canvas, in a page that never submits',
    code: CANVAS,
    advice: [{ at: 'finish', message: /does not reach the canvas/, related: [['would be written by', 'writer']] }],
  },
];
