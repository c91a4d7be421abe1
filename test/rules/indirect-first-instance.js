const drawing = (method, values, { features = '', then = '' } = {}) => `
  const own = await adapter.requestDevice({ requiredFeatures: [${features}] }); // request
  const draws = kit.buffer(own, 'INDIRECT STORAGE COPY_DST');
  own.queue.writeBuffer(draws, 8, new Uint32Array([${values}])); // write
  ${then}
  kit.submit(own, (encoder) => {
    const pass = kit.program(own, kit.TRIANGLE)(encoder.beginRenderPass(kit.passTo(kit.target(own))));
    pass.setIndexBuffer(kit.buffer(own, 'INDEX'), 'uint16');
    pass.${method}(draws, 8); // draw
    pass.end();
  });`;

export const valid = [
  { name: 'a firstInstance of 0', code: drawing('drawIndirect', '3, 1, 2, 0, 9') },
  { name: 'a baseVertex, which is where drawIndirect has it', code: drawing('drawIndexedIndirect', '3, 1, 0, 2, 0') },
  {
    name: 'a device with the feature',
    code: drawing('drawIndirect', '3, 1, 0, 1', { features: "'indirect-first-instance'" }),
  },
  {
    name: 'arguments that a kernel may have changed',
    code: drawing('drawIndirect', '3, 1, 0, 1', { then: 'kit.dispatch(own, kit.KERNEL, [draws]);' }),
  },
  { name: 'a draw of no instances', code: drawing('drawIndirect', '3, 0, 0, 1') },
];

const related = [
  ['device requested by', 'request'],
  ['written by', 'write'],
];

export const invalid = [
  {
    name: 'drawIndirect',
    code: drawing('drawIndirect', '3, 1, 0, 1'),
    advice: [{ at: 'draw', message: /firstInstance of 1 at byte 20/, related }],
  },
  {
    name: 'drawIndexedIndirect',
    code: drawing('drawIndexedIndirect', '3, 1, 0, 0, 300'),
    advice: [{ at: 'draw', message: /firstInstance of 300 at byte 24/, related }],
  },
];
