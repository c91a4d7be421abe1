/** Mistakes that are hard to rebuild, or to write down. `calls` are the methods that the reproduction may have. */

/** Text that would break out of a string, a script element or the page, if it were not escaped. */
export const AWKWARD =
  "</script><!-- <SCRIPT> '\"`${window.injected = 1}\\ \r\u2028\0 <img src=x onerror='window.injected = 1'> $& é😀";

const KERNEL = `
  const pipeline = kit.kernel(device);
  const dispatch = (encoder, buffer) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, kit.bind(device, pipeline, buffer));
    pass.dispatchWorkgroups(1);
    pass.end();
  };`;

export const PROGRAMS = {
  'a label, a debug group, a constant and a shader hold markup': {
    calls: 'createShaderModule createComputePipeline',
    program: `
      const text = ${JSON.stringify(AWKWARD)};
      const code = '/* ' + text.replace('\\0', '') + ' */\\n@compute @workgroup_size(1) fn main() {}';
      const module = device.createShaderModule({ label: text, code });
      device.createComputePipeline({ label: text, layout: 'auto', compute: { module, constants: { [text.replace('\\0', '')]: 1 } } });`,
  },
  "a write's data and an engine's own members are secret": {
    calls: 'createBuffer writeBuffer',
    program: `
      const buffer = device.createBuffer({ size: 8, usage: GPUBufferUsage.COPY_DST, mappedAtCreation: true, owner: 'secret' });
      new Uint32Array(buffer.getMappedRange()).fill(987654321);
      buffer.unmap();
      buffer.label = 'renamed';
      device.queue.writeBuffer(buffer, 0, new Uint32Array([987654321, 987654321, 987654321]));`,
  },
  'one buffer among hundreds of passes and two command buffers is destroyed': {
    calls:
      'createShaderModule createComputePipeline createBuffer getBindGroupLayout createBindGroup destroy createCommandEncoder beginComputePass setBindGroup end finish createCommandEncoder finish submit',
    program: `${KERNEL}
      const buffers = Array.from({ length: 200 }, () => kit.buffer(device, 'STORAGE'));
      const encoders = [device.createCommandEncoder(), device.createCommandEncoder()];
      buffers.forEach((buffer, at) => dispatch(encoders[at % 2], buffer));
      const commands = encoders.map((encoder) => encoder.finish());
      buffers[137].destroy();
      device.queue.submit(commands);`,
  },
  'a pass is used after its submit': {
    noErrorIn: 'firefox',
    calls: 'createCommandEncoder createTexture createView beginRenderPass end finish draw',
    program: `
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass(kit.passTo(kit.target(device)));
      pass.end();
      device.queue.submit([encoder.finish()]);
      await webgpuErrors.report();
      pass.draw(3);`,
  },
  'a map is still pending at the submit, inside a scope': {
    calls: 'createBuffer mapAsync createCommandEncoder clearBuffer finish submit',
    program: `
      const buffer = kit.buffer(device, 'MAP_READ COPY_DST');
      await buffer.mapAsync(GPUMapMode.READ);
      buffer.unmap();
      const mapping = buffer.mapAsync(GPUMapMode.READ);
      const encoder = device.createCommandEncoder();
      encoder.clearBuffer(buffer);
      device.pushErrorScope('validation');
      device.queue.submit([encoder.finish()]);
      await device.popErrorScope();
      await mapping;`,
  },
  'two mapped ranges overlap': {
    calls: 'createBuffer mapAsync getMappedRange getMappedRange',
    program: `
      const buffer = kit.buffer(device, 'MAP_READ COPY_DST');
      await buffer.mapAsync(GPUMapMode.READ);
      buffer.getMappedRange(0, 16);
      try { buffer.getMappedRange(8, 16); } catch {}`,
  },
  'a query is used twice, far apart, on a device with raised limits': {
    calls:
      'createTexture createView createQuerySet createCommandEncoder beginRenderPass beginOcclusionQuery endOcclusionQuery beginOcclusionQuery endOcclusionQuery end finish',
    program: `
      device = await adapter.requestDevice({ requiredLimits: { maxBufferSize: adapter.limits.maxBufferSize } });
      const descriptor = kit.passTo(kit.target(device));
      const occlusionQuerySet = device.createQuerySet({ type: 'occlusion', count: 8 });
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({ ...descriptor, occlusionQuerySet });
      for (const query of [0, 1, 2, 3, 4, 5, 1]) {
        pass.beginOcclusionQuery(query);
        pass.setStencilReference(query);
        pass.endOcclusionQuery();
      }
      pass.end();
      device.queue.submit([encoder.finish()]);`,
  },
  'the texture of one canvas is stale, and that of another is not': {
    noErrorIn: 'firefox',
    calls: 'appendChild configure getCurrentTexture createView createCommandEncoder beginRenderPass end finish submit',
    program: `
      const [first, second] = [64, 32].map((width) => {
        const context = document.body.appendChild(Object.assign(canvas.cloneNode(), { width })).getContext('webgpu');
        context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
        return context;
      });
      const stale = kit.passTo(first.getCurrentTexture());
      await kit.nextFrame();
      await kit.nextFrame();
      const encoder = device.createCommandEncoder();
      for (const descriptor of [kit.passTo(second.getCurrentTexture()), stale]) encoder.beginRenderPass(descriptor).end();
      device.queue.submit([encoder.finish()]);`,
  },
  'a limit was not requested': {
    calls: 'createBindGroupLayout',
    program: `
      const entries = Array.from({ length: 9 }, (_, binding) => ({ binding, visibility: 4, buffer: { type: 'storage' } }));
      device.createBindGroupLayout({ entries });`,
  },
  'an image is smaller than its copy': {
    calls: 'createTexture copyExternalImageToTexture',
    program: `
      const source = await createImageBitmap(new ImageData(3, 3));
      const texture = kit.target(device, { usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT });
      try { device.queue.copyExternalImageToTexture({ source }, { texture }, [4, 4]); } catch {}`,
  },
};
