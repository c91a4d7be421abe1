/** Runs in the page. Short ways to make what the programs in this folder need. */
export function toolsFor(device) {
  const { RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const tools = {
    buffer: (size, usage, label) => device.createBuffer({ size, usage, label }),
    texture: (more) =>
      device.createTexture({ size: [8, 8], format: 'rgba8unorm', usage: RENDER_ATTACHMENT | TEXTURE_BINDING, ...more }),
    module: (code) => device.createShaderModule({ code }),
    layout: (...entries) =>
      device.createBindGroupLayout({
        entries: entries.map((entry, binding) => ({ binding, visibility: 6, ...entry })),
      }),
    pipelineLayout: (...bindGroupLayouts) => device.createPipelineLayout({ bindGroupLayouts }),

    /** Buffers and textures may be given bare. */
    group(layout, ...resources) {
      const wrap = (each) =>
        each instanceof GPUBuffer ? { buffer: each } : each instanceof GPUTexture ? each.createView() : each;
      const entries = resources.flatMap((each, binding) => (each ? { binding, resource: wrap(each) } : []));
      return device.createBindGroup({ layout, entries });
    },

    compute: (code, { layout = 'auto', ...stage } = {}) =>
      device.createComputePipeline({ layout, compute: { module: tools.module(code), ...stage } }),

    /** `code` gets the stage that it lacks. */
    render(code = '', { layout = 'auto', buffers, targets = [{ format: 'rgba8unorm' }], ...more } = {}) {
      const vertex = code.includes('@vertex') ? '' : '@vertex fn vs() -> @builtin(position) vec4f { return vec4f(); }';
      const fragment = code.includes('@fragment') ? '' : '@fragment fn fs() -> @location(0) vec4f { return vec4f(); }';
      const module = tools.module(`${code}\n${vertex}\n${fragment}`);
      return device.createRenderPipeline({
        layout,
        vertex: { module, buffers },
        fragment: { module, targets },
        ...more,
      });
    },

    colour: (texture, more) => ({ view: texture.createView(), loadOp: 'clear', storeOp: 'store', ...more }),
    depth: (texture) => ({
      view: texture.createView(),
      depthLoadOp: 'clear',
      depthClearValue: 1,
      depthStoreOp: 'store',
    }),

    encode(work) {
      const encoder = device.createCommandEncoder();
      work(encoder);
      device.queue.submit([encoder.finish()]);
    },

    inRenderPass: (work, descriptor) =>
      tools.encode((encoder) => {
        const pass = encoder.beginRenderPass({ colorAttachments: [tools.colour(tools.texture())], ...descriptor });
        work(pass);
        pass.end();
      }),

    inComputePass: (work) =>
      tools.encode((encoder) => {
        const pass = encoder.beginComputePass();
        work(pass);
        pass.end();
      }),
  };
  return tools;
}
