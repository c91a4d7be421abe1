export const valid = [
  {
    name: "an engine's own fields",
    code: `
      device.createSampler({ id: 1, name: 'x', _label: 'y', labelPrefix: 'z' });`,
  },
  {
    name: 'a near miss beside the real member',
    code: `
      device.createSampler({ magFilter: 'linear', magfilter: 1 });`,
  },
];

export const invalid = [
  {
    name: 'a misspelt member',
    code: `
      device.createSampler({ magFliter: 'linear' }); // call`,
    advice: [{ at: 'call', message: /^magFliter: did you mean magFilter\?/ }],
  },
  {
    name: 'a former name deep in the arguments of a command',
    code: `
      const descriptor = kit.passTo(kit.target(device));
      descriptor.colorAttachments[0].clearColor = [0, 0, 0, 1];
      device.createCommandEncoder().beginRenderPass(descriptor); // call`,
    advice: [{ at: 'call', message: /^clearColor: did you mean clearValue\? .* GPURenderPassColorAttachment/ }],
  },
];
