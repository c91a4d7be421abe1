// Two everyday mistakes that no feature would mend. Neither should come with advice.
export const expected = { surface: 'uncaptured', call: 'GPUDevice.createRenderPipeline' };
export default async function run({ device }) {
  const module = device.createShaderModule({ code: `@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }
    @fragment fn f() -> @location(0) vec4f { return vec4f(); }` });
  const fragment = { module, entryPoint: 'typo', targets: [{ format: 'bgra8unorm' }] };
  device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment }); // <- fails

  const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: GPUShaderStage.VERTEX, buffer: {} }] });
  const buffer = device.createBuffer({ size: 64, usage: GPUBufferUsage.VERTEX });
  device.createBindGroup({ layout, entries: [{ binding: 0, resource: { buffer } }] }); // <- fails
}

export const report = ['validation createRenderPipeline:7', 'validation createBindGroup:11'];
