export const valid = [
  {
    name: 'a failure that no limit or feature cures',
    code: `
      refused(() => device.createBuffer({ size: 4, usage: 0 }));`,
  },
];

export const invalid = [
  {
    name: 'a limit that the adapter offers, once for all repeats',
    code: `
      const modest = await adapter.requestDevice(); // request
      const entries = Array.from({ length: 9 }, (_, binding) => ({ binding, visibility: 4, buffer: { type: 'storage' } }));
      for (let i = 0; i < 3; i++) refused(() => modest.createBindGroupLayout({ entries })); // call`,
    missingCapabilities: { features: [], limits: { maxStorageBuffersPerShaderStage: 9 } },
    advice: [
      {
        at: 'request',
        message: /^createBindGroupLayout needs a maxStorageBuffersPerShaderStage of 9 \(the device has 8\)/,
        related: [['needed by', 'call']],
      },
    ],
  },
];
