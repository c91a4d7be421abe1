const SETUP = `
  const [result, staging] = [kit.buffer(device, 'STORAGE COPY_SRC COPY_DST', 4, 'result'), kit.buffer(device, 'COPY_DST MAP_READ', 4)];
  const work = (code = kit.KERNEL, encoder = device.createCommandEncoder()) => {
    const pass = kit.program(device, code, [result])(encoder.beginComputePass());
    pass.dispatchWorkgroups(1); // dispatch
    pass.end();
    return encoder;
  };
  const copy = (encoder = device.createCommandEncoder()) => {
    encoder.copyBufferToBuffer(result, 0, staging, 0, 4); // copy
    return encoder;
  };
  const submit = (...encoders) => device.queue.submit(encoders.map((each) => each.finish())); // submit
`;

export const valid = [
  { name: 'the copy after the work', code: `${SETUP} submit(work(), copy());` },
  { name: 'a copy before work that is encoded later', code: `${SETUP} submit(copy()); submit(work());` },
  {
    name: 'a copy ahead of the work in each round',
    code: `${SETUP} for (const round of [1, 2]) submit(work(kit.KERNEL, copy()));`,
  },
  {
    name: "the previous round's result",
    code: `${SETUP} submit(work()); const next = work(); submit(copy()); submit(next);`,
  },
  {
    name: 'work that could write the buffer, and only reads it',
    code: `${SETUP} const next = work(kit.KERNEL.replace('n += 1', '_ = n')); submit(copy()); submit(next);`,
  },
];

const RELATED = [
  ['written too late by', 'dispatch'],
  ['copied by', 'copy'],
];

export const invalid = [
  {
    name: 'a copy that is submitted while the work waits',
    code: `${SETUP} device.queue.writeBuffer(result, 0, new Uint32Array([1])); const next = work(); submit(copy()); await kit.endFrame(); submit(next);`,
    advice: [
      {
        at: 'submit',
        message: /reads the buffer "result" back, ahead of the dispatchWorkgroups/,
        related: [...RELATED, ['writer submitted by', 'submit']],
      },
    ],
  },
  {
    name: 'two command buffers in the wrong order',
    code: `${SETUP} const first = work(); submit(copy(), first);`,
    advice: [{ at: 'submit', message: /gets what was there before/, related: RELATED }],
  },
  {
    name: 'a copy ahead of the work in one encoder',
    code: `${SETUP} submit(work(kit.KERNEL, copy()));`,
    advice: [{ at: 'copy', message: /nothing reads it afterwards/, severity: 'info', related: [RELATED[0]] }],
  },
];
