const dispatching = (count, items = 100) => `
  const code = '@group(0) @binding(0) var<storage, read_write> n: array<u32>; @compute @workgroup_size(64) fn main() { n[0] = 1; }';
  kit.submit(device, (encoder) => {
    const pass = kit.program(device, code, [kit.buffer(device, 'STORAGE', 4 * ${items})])(encoder.beginComputePass());
    pass.dispatchWorkgroups(${count}); // count
    pass.end();
  });`;
const drawing = (counts) => `
  kit.submit(device, (encoder) => {
    const pass = kit.program(device, kit.TRIANGLE)(encoder.beginRenderPass(kit.passTo(kit.target(device))));
    pass.draw(${counts}); // count
    pass.end();
  });`;

export const valid = [
  { name: 'a count that is rounded up', code: dispatching('Math.ceil(100 / 64)') },
  { name: 'a division that leaves nothing over', code: dispatching('128 / 64', 128) },
  { name: 'rounding up as in C', code: dispatching('(100 + 63) / 64') },
  { name: 'one workgroup more', code: dispatching('100 / 64 + 1') },
  { name: 'whole counts of a draw', code: drawing('36 / 3, 2') },
  { name: 'a rounding error above a whole number', code: drawing('(0.1 * 3) / 0.1') },
  { name: 'rounding up as in C, for no items', code: dispatching('(0 + 63) / 64') },
];

export const invalid = [
  {
    name: 'items that are left over',
    code: dispatching('100 / 64'),
    advice: [
      {
        at: 'count',
        message:
          /^workgroupCountX is 1.5625, which WebGPU rounds down to 1, so the last 36 of 100 invocations do not run.$/,
      },
    ],
  },
  {
    name: 'less than one workgroup',
    code: dispatching('1, 0.5'),
    advice: [{ at: 'count', message: /^workgroupCountY is 0.5, which WebGPU rounds down to 0, so nothing runs.$/ }],
  },
  {
    name: 'a fraction that no array explains',
    code: dispatching('1000 / 64'),
    advice: [{ at: 'count', message: /rounds down to 15.$/, severity: 'info' }],
  },
  { name: 'vertices', code: drawing('15 / 4'), advice: [{ at: 'count', message: /^vertexCount is 3.75/ }] },
  {
    name: 'a rounding error',
    code: drawing('0.1 * 3 / 0.1 * 2 - 1e-14'),
    advice: [{ at: 'count', message: /^vertexCount is 5.99999\d+, which WebGPU rounds down to 5/ }],
  },
  {
    name: 'instances',
    code: drawing('3, 2.5'),
    advice: [{ at: 'count', message: /^instanceCount is 2.5/, severity: 'info' }],
  },
];
