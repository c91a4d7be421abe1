export const valid = [
  {
    name: 'an error that an outer scope catches',
    code: `
      device.pushErrorScope('validation');
      device.pushErrorScope('out-of-memory');
      refused(() => device.createBuffer({ size: 4, usage: 0 }));
      await Promise.all([device.popErrorScope(), device.popErrorScope()]);`,
  },
  {
    name: 'an error outside every scope',
    code: `
      refused(() => device.createBuffer({ size: 4, usage: 0 }));`,
  },
  {
    name: 'an error that only follows from an earlier one',
    code: `
      const buffer = refused(() => device.createBuffer({ size: 4, usage: 0 }));
      device.pushErrorScope('out-of-memory');
      refused(() => device.queue.writeBuffer(buffer, 0, new Uint32Array(1)));
      await device.popErrorScope();`,
  },
];

export const invalid = [
  {
    name: 'a validation error that passes two scopes with other filters',
    code: `
      device.pushErrorScope('internal');
      device.pushErrorScope('out-of-memory'); // inner
      refused(() => device.createBuffer({ size: 4, usage: 0 })); // error
      await Promise.all([device.popErrorScope(), device.popErrorScope()]);`,
    advice: [
      {
        at: 'inner',
        message: /type 'validation' .* only 'internal' and 'out-of-memory'/,
        related: [['missed the error of', 'error']],
      },
    ],
  },
];
