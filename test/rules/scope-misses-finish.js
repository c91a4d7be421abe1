export const valid = [
  {
    name: 'a scope that includes the finish()',
    code: `
      const [target, encoder] = [kit.buffer(device, 'COPY_DST'), device.createCommandEncoder()];
      device.pushErrorScope('validation');
      encoder.clearBuffer(target);
      encoder.finish();
      await device.popErrorScope();`,
  },
  {
    name: 'a scope around nothing',
    code: `
      device.pushErrorScope('validation');
      await device.popErrorScope();`,
  },
  {
    name: 'a scope that catches a command on a finished encoder',
    code: `
      const [target, encoder] = [kit.buffer(device, 'COPY_DST'), device.createCommandEncoder()];
      encoder.finish();
      device.pushErrorScope('validation');
      refused(() => encoder.clearBuffer(target));
      await device.popErrorScope();`,
  },
];

export const invalid = [
  {
    name: 'a scope around commands alone, and counts its repeats',
    code: `
      const [target, encoder] = [kit.buffer(device, 'COPY_DST'), device.createCommandEncoder()];
      for (let i = 0; i < 3; i++) {
        device.pushErrorScope('validation'); // push
        encoder.clearBuffer(target);
        device.popErrorScope(); // pop
      }
      encoder.finish();`,
    advice: [{ at: 'push', message: /can catch nothing/, count: 3, related: [['popped by', 'pop']] }],
  },
];
