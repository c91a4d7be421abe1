// A shader names a value that does not exist, and the pipeline made from it is rejected.
export const expected = { surface: 'compilation', call: 'GPUDevice.createShaderModule' };
export default async function run({ adapter, device, canvas }) {
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() { let a = missing; }' }); // <- fails
  await device.createComputePipelineAsync({ layout: 'auto', compute: { module } }).catch(() => {});
}

export const report = [
  'compilation createShaderModule:4',
  'rejection createComputePipelineAsync:5 ← createShaderModule:4',
];
