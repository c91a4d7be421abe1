// The pipeline names an entry point that the module does not have.
export const expected = { surface: 'rejection', call: 'GPUDevice.createComputePipelineAsync' };
export default async function run({ adapter, device, canvas }) {
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' }); // <- because
  const compute = { module, entryPoint: 'mian' };
  await device.createComputePipelineAsync({ layout: 'auto', compute }).catch(() => {}); // <- fails
}

export const report = ['rejection createComputePipelineAsync:6'];
