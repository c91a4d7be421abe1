const loop = (body, frames = 40) => `
  const module = (code = kit.KERNEL) => device.createShaderModule({ code }); // module
  const kept = module('override n = 0; @compute @workgroup_size(1) fn main() { _ = n; }');
  const pipeline = (compute, label) => device.createComputePipeline({ label, layout: 'auto', compute }); // pipeline
  for (let frame = 0; frame < ${frames}; frame++) {
    ${body}
    device.queue.submit([]);
    await kit.endFrame();
  }`;

export const valid = [
  { name: 'a new shader in each frame', code: loop('module(`const n = ${frame};`);') },
  {
    name: 'a pipeline with other constants in each frame',
    code: loop('pipeline({ module: kept, constants: { n: frame } });', 32),
  },
  { name: 'the same module many times in a few frames', code: loop('for (let i = 0; i < 10; i++) module();', 5) },
  { name: 'the same module now and then', code: loop('if (frame % 6 === 0) module();', 200) },
];

export const invalid = [
  {
    name: 'a module',
    code: loop('module();'),
    advice: [{ at: 'module', message: /^The same shader module has been made in each of 30 frames/ }],
  },
  {
    name: 'a pipeline whose label changes',
    code: loop('pipeline({ module: kept }, `frame ${frame}`);'),
    advice: [{ at: 'pipeline', message: /The same compute pipeline/ }],
  },
  {
    name: 'both, as one mistake',
    code: loop('pipeline({ module: module() });'),
    advice: [{ at: 'pipeline', message: /compute pipeline/, related: [['also made again by', 'module']] }],
  },
];
