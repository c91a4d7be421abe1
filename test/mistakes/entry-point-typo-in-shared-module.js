// One module holds nine kernels with one buffer each. The only mistake is the name of the entry point.
export const expected = { surface: 'uncaptured', call: 'GPUDevice.createComputePipeline' };
export default async function run({ device }) {
  const kernel = (n) => `@group(0) @binding(${n}) var<storage, read_write> data${n}: u32;
    @compute @workgroup_size(1) fn step${n}() { data${n} = 1; }`;
  const module = device.createShaderModule({ code: Array.from({ length: 9 }, (_, n) => kernel(n)).join('\n') });
  device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'step0' } });
  device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint: 'stpe1' } }); // <- fails
}

export const report = ['validation createComputePipeline:8'];
