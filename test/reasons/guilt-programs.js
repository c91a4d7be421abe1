/** Mistakes whose guilty call the recorder finds. Each line that a test names ends in its mark. */
export const GUILT = {
  'one of two vertex buffers is too small': {
    why: 'Buffer # has 36 bytes, and this draw needs it to have 72.',
    guilty: ['made', 'set'],
    program: `
    const layoutOf = (shaderLocation) => ({ arrayStride: 12, attributes: [{ shaderLocation, offset: 0, format: 'float32x3' }] });
    const pipeline = t.render('@vertex fn vs(@location(0) a: vec3f, @location(1) b: vec3f) -> @builtin(position) vec4f { return vec4f(a + b, 1); }', { buffers: [layoutOf(0), layoutOf(1)] });
    const positions = t.buffer(72, VERTEX);
    const normals = t.buffer(36, VERTEX); // made
    t.inRenderPass((pass) => {
      pass.setPipeline(pipeline);
      pass.setVertexBuffer(1, normals); // set
      pass.setVertexBuffer(0, positions);
      pass.draw(6);
    });`,
  },
  'an index buffer is given with too small a size': {
    why: '`setIndexBuffer` gives only 6 of the 64 bytes of buffer "indices", from offset 8, and this drawIndexed needs more.',
    guilty: ['set'],
    program: `
    t.inRenderPass((pass) => {
      pass.setIndexBuffer(t.buffer(64, INDEX, 'indices'), 'uint16', 8, 6); // set
      pass.setVertexBuffer(0, t.buffer(64, VERTEX), 4, 4);
      pass.setPipeline(t.render());
      pass.drawIndexed(6);
    });`,
  },
  'an index buffer is two bytes short': {
    why: 'Buffer "indices" has 4 bytes, and this drawIndexed needs it to have 6.',
    guilty: ['made', 'set'],
    program: `
    const indices = t.buffer(4, INDEX, 'indices'); // made
    t.inRenderPass((pass) => {
      pass.setPipeline(t.render());
      pass.setIndexBuffer(indices, 'uint16'); // set
      pass.drawIndexed(3);
    });`,
  },
  'the third of four buffers in a bind group lacks a usage': {
    why: 'Buffer # has the usage COPY_DST | STORAGE, and this createBindGroup needs UNIFORM.',
    guilty: ['made'],
    program: `
    const good = () => t.buffer(16, UNIFORM);
    const [a, b] = [good(), good()];
    const c = t.buffer(16, STORAGE | COPY_DST); // made
    t.group(t.layout(...Array(4).fill({ buffer: {} })), a, b, c, good());`,
  },
  'one of two large textures without labels lacks a usage': {
    why: 'Texture # has the usage COPY_DST, and this createBindGroup needs TEXTURE_BINDING.',
    guilty: ['made'],
    program: `
    const good = t.texture({ size: [2048, 1100] });
    const bad = t.texture({ size: [2048, 1100], usage: GPUTextureUsage.COPY_DST }); // made
    t.group(t.layout({ texture: {} }, { texture: {} }, { texture: {} }), good, t.texture(), bad);`,
  },
  'a texture behind a view lacks a usage': {
    why: 'Texture "shadow" has the usage RENDER_ATTACHMENT, and this createBindGroup needs TEXTURE_BINDING.',
    guilty: ['made'],
    program: `
    const layout = t.layout({ texture: {} }, { texture: {} });
    const shadow = t.texture({ label: 'shadow', usage: GPUTextureUsage.RENDER_ATTACHMENT }); // made
    t.group(layout, t.texture(), shadow);`,
  },
  'the canvas is copied to without COPY_DST': {
    why: 'The canvas texture has the usage COPY_SRC | RENDER_ATTACHMENT, and this copyBufferToTexture needs COPY_DST.',
    guilty: ['configured'],
    program: `
    const context = canvas.getContext('webgpu');
    context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat(), usage: 0x11 }); // configured
    const buffer = t.buffer(256, COPY_SRC);
    t.encode((encoder) => encoder.copyBufferToTexture({ buffer }, { texture: context.getCurrentTexture() }, [1, 1]));`,
  },
  'a texture is sampled while it is attached, many draws into the pass': {
    why: 'Texture "scene" is used both as the pass\'s colour attachment 0 and as binding 1 of BindGroup # in group 0, and these uses exclude each other.',
    guilty: ['attached', 'group', 'made'],
    program: `
    const layout = t.layout({ texture: {} }, { texture: {} });
    const target = t.texture({ label: 'scene' }); // made
    const innocent = t.group(layout, t.texture(), t.texture());
    const feedback = t.group(layout, t.texture(), target); // group
    const pipeline = t.render();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments: [t.colour(target)] }); // attached
    pass.setPipeline(pipeline);
    for (let i = 0; i < 300; i++) { pass.setBindGroup(0, innocent); pass.draw(3); }
    pass.setBindGroup(0, feedback);
    pass.end();
    encoder.finish();`,
  },
  'a vertex buffer was bound for writing earlier in the pass': {
    why: 'Buffer "particles" is used both as binding 0 of BindGroup # in group 1 and as vertex buffer 0, and these uses exclude each other.',
    guilty: ['bound', 'group', 'made'],
    program: `
    const layout = t.layout({ buffer: { type: 'storage' } });
    const particles = t.buffer(64, STORAGE | VERTEX, 'particles'); // made
    const writing = t.group(layout, particles); // group
    const other = t.group(layout, t.buffer(64, STORAGE));
    t.inRenderPass((pass) => {
      pass.setBindGroup(1, writing); // bound
      pass.setBindGroup(1, other);
      pass.setVertexBuffer(0, particles);
    });`,
  },
  'a bundle samples the attachment of the pass that executes it': {
    why: 'Texture "scene" is used both as the pass\'s colour attachment 0 and as binding 0 of BindGroup # in group 0, and these uses exclude each other.',
    guilty: ['attached', 'bundled', 'group', 'made'],
    program: `
    const target = t.texture({ label: 'scene' }); // made
    const bundle = device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] });
    const group = t.group(t.layout({ texture: {} }), target); // group
    bundle.setBindGroup(0, group); // bundled
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({ colorAttachments: [t.colour(target)] }); // attached
    pass.executeBundles([bundle.finish()]);
    pass.end();
    encoder.finish();`,
  },
  'one bind group has a buffer both for reading and for writing': {
    why: 'Buffer "state" is used both as binding 1 of BindGroup # in group 0 and as binding 2 of BindGroup # in group 0, and these uses exclude each other.',
    guilty: ['bound', 'group', 'made'],
    program: `
    const pipeline = t.compute('@group(0) @binding(0) var<storage> a: u32; @group(0) @binding(1) var<storage> b: u32; @group(0) @binding(2) var<storage, read_write> c: u32; @compute @workgroup_size(1) fn main() { c = a + b; }');
    const state = t.buffer(4, STORAGE, 'state'); // made
    const group = t.group(pipeline.getBindGroupLayout(0), t.buffer(4, STORAGE), state, state); // group
    t.inComputePass((pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group); // bound
      pass.dispatchWorkgroups(1);
    });`,
  },
  'a buffer is copied onto itself': {
    why: 'Buffer "ring" is used both as the source of copyBufferToBuffer and as the destination of copyBufferToBuffer, and these uses exclude each other.',
    guilty: ['made'],
    program: `
    const buffer = t.buffer(16, COPY_SRC | COPY_DST, 'ring'); // made
    t.encode((encoder) => encoder.copyBufferToBuffer(buffer, 0, buffer, 8, 8));`,
  },
  'the depth texture has another size than the colour texture': {
    why: 'The depth attachment, texture "depth", is 16×8, but colour attachment 0, texture "colour", is 32×8.',
    guilty: ['depth', 'colour'],
    program: `
    const depth = t.texture({ label: 'depth', format: 'depth24plus', size: [16, 8] }); // depth
    const colour = t.texture({ label: 'colour', size: [32, 8] }); // colour
    t.inRenderPass(() => {}, { colorAttachments: [t.colour(colour)], depthStencilAttachment: t.depth(depth) });`,
  },
  'the depth texture is not multisampled': {
    why: 'The depth attachment, texture "depth", has a sampleCount of 1, but colour attachment 0, texture "colour", has a sampleCount of 4.',
    guilty: ['depth', 'colour'],
    program: `
    const depth = t.texture({ label: 'depth', format: 'depth24plus' }); // depth
    const colour = t.texture({ label: 'colour', sampleCount: 4 }); // colour
    t.inRenderPass(() => {}, { colorAttachments: [t.colour(colour)], depthStencilAttachment: t.depth(depth) });`,
  },
  'a pipeline has another format than its pass': {
    why: 'Render pipeline "sky" has rgba16float as its colour target 0, but the pass has rgba8unorm as its colour target 0.',
    guilty: ['pipeline', 'colour', 'pass'],
    program: `
    const pipeline = t.render('', { label: 'sky', targets: [{ format: 'rgba16float' }] }); // pipeline
    const colour = t.texture(); // colour
    t.inRenderPass((pass) => pass.setPipeline(pipeline), { colorAttachments: [t.colour(colour)] }); // pass`,
  },
  'a pipeline has no depth, and its pass has': {
    why: 'RenderPipeline # has no depth format, but the pass has depth32float as its depth format.',
    guilty: ['pipeline', 'depth', 'pass'],
    program: `
    const pipeline = t.render(); // pipeline
    const depth = t.texture({ format: 'depth32float' }); // depth
    t.inRenderPass((pass) => pass.setPipeline(pipeline), { depthStencilAttachment: t.depth(depth) }); // pass`,
  },
  'a bundle is not multisampled, and its pass is': {
    why: 'RenderBundle # has 1 as its sample count, but the pass has 4 as its sample count.',
    guilty: ['bundle', 'colour', 'pass'],
    program: `
    const bundle = device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] }); // bundle
    const colour = t.texture({ sampleCount: 4 }); // colour
    t.inRenderPass((pass) => pass.executeBundles([bundle.finish()]), { colorAttachments: [t.colour(colour)] }); // pass`,
  },
  'a bind group has the automatic layout of another pipeline, and an unused one has too': {
    why: 'This dispatchWorkgroups uses ComputePipeline #, but BindGroup # in group 1 has the automatic layout of ComputePipeline #, which fits no other pipeline.',
    guilty: ['bound', 'group', 'owner'],
    program: `
    const code = '@group(0) @binding(0) var<uniform> a: f32; @group(1) @binding(0) var<uniform> b: f32; @compute @workgroup_size(1) fn main() { _ = a + b; }';
    const first = t.compute(code); // owner
    const second = t.compute(code);
    const buffer = t.buffer(16, UNIFORM);
    const foreign = t.group(first.getBindGroupLayout(1), buffer); // group
    t.inComputePass((pass) => {
      pass.setPipeline(second);
      pass.setBindGroup(0, t.group(second.getBindGroupLayout(0), buffer));
      pass.setBindGroup(1, foreign); // bound
      pass.setBindGroup(2, t.group(first.getBindGroupLayout(0), buffer));
      pass.dispatchWorkgroups(1);
    });`,
  },
  "a bind group's layout differs from the pipeline's in one visibility": {
    why: 'This dispatchWorkgroups uses ComputePipeline #, but BindGroup # in group 0 has `buffer: { type: "uniform" }` for COMPUTE at binding 1, where the pipeline\'s layout has `buffer: { type: "uniform" }` for FRAGMENT | COMPUTE.',
    guilty: ['bound', 'group', 'given', 'wanted'],
    program: `
    const given = t.layout({ buffer: {} }, { buffer: {}, visibility: GPUShaderStage.COMPUTE }); // given
    const wanted = t.layout({ buffer: {} }, { buffer: {} }); // wanted
    const pipeline = t.compute('@compute @workgroup_size(1) fn main() {}', { layout: t.pipelineLayout(wanted) });
    const group = t.group(given, t.buffer(16, UNIFORM), t.buffer(16, UNIFORM)); // group
    t.inComputePass((pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group); // bound
      pass.dispatchWorkgroups(1);
    });`,
  },
  'executeBundles has cleared the pipeline': {
    why: '`executeBundles` has cleared the pipeline, bind groups and buffers that this draw needs.',
    guilty: ['cleared'],
    program: `
    t.inRenderPass((pass) => {
      pass.setPipeline(t.render());
      pass.executeBundles([device.createRenderBundleEncoder({ colorFormats: ['rgba8unorm'] }).finish()]); // cleared
      pass.draw(3);
    });`,
  },
  'one of three textures cannot be filtered': {
    why: 'Binding 1 is at fault: it is given texture "heights" (r32float, viewed as 2d), and its layout asks for `texture: { sampleType: "float", viewDimension: "2d" }`.',
    guilty: ['made', 'layout'],
    program: `
    const layout = t.layout({ texture: {} }, { texture: {} }, { texture: {} }); // layout
    const heights = t.texture({ label: 'heights', format: 'r32float' }); // made
    t.group(layout, t.texture(), heights, t.texture());`,
  },
  'a binding has an unaligned offset': {
    why: 'Binding 1 is at fault: it is given 64 bytes of buffer "all" from offset 64, and its layout asks for `buffer: { type: "uniform" }`.',
    guilty: ['made', 'layout'],
    program: `
    const layout = t.layout({ buffer: {} }, { buffer: {} }); // layout
    const buffer = t.buffer(512, UNIFORM, 'all'); // made
    t.group(layout, { buffer, size: 64 }, { buffer, offset: 64, size: 64 });`,
  },
  'a bind group lacks one binding and has another too many': {
    why: 'BindGroupLayout # has a binding 1, which this bind group lacks, and this bind group has a binding 2, which BindGroupLayout # lacks.',
    guilty: ['layout'],
    program: `
    const layout = t.layout({ buffer: {} }, { buffer: {} }); // layout
    t.group(layout, t.buffer(16, UNIFORM), null, t.buffer(16, UNIFORM));`,
  },
  'a texture behind a view and a bind group was destroyed': {
    why: 'Texture "old" was destroyed before this submit, whose setBindGroup uses it.',
    guilty: ['destroyed', 'used'],
    program: `
    const [kept, gone] = [t.texture(), t.texture({ label: 'old' })];
    const group = t.group(t.layout({ texture: {} }, { texture: {} }), kept, gone);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setBindGroup(0, group); // used
    pass.end();
    const commands = encoder.finish();
    gone.destroy(); // destroyed
    device.queue.submit([commands]);`,
  },
  'a closed image is copied': {
    why: 'The ImageBitmap has been closed.',
    guilty: [],
    program: `
    const source = await createImageBitmap(new ImageData(4, 4));
    source.close();
    device.queue.copyExternalImageToTexture({ source }, { texture: t.texture({ usage: 18 }) }, [4, 4]);`,
  },
  'a copy starts too far into a canvas': {
    why: 'The HTMLCanvasElement is 64×64, but the copy reads 8×8 from (60, 0).',
    guilty: [],
    program: `
    canvas.getContext('2d');
    device.queue.copyExternalImageToTexture({ source: canvas, origin: [60, 0] }, { texture: t.texture({ usage: 18 }) }, [8, 8]);`,
  },
  'the 200th vertex attribute has no format': {
    why: '`descriptor.vertex.buffers[1].attributes[199].format` is undefined, but is required.',
    guilty: [],
    program: `
    const attributes = Array.from({ length: 200 }, (_, at) => ({ shaderLocation: at, offset: 0, format: at < 199 ? 'float32' : undefined }));
    t.render('', { buffers: [null, { arrayStride: 4, attributes }] });`,
  },
  'a pipeline that was not awaited is set': {
    why: '`pipeline` is a Promise, but must be a GPUComputePipeline.',
    guilty: [],
    program: `
    const pipeline = device.createComputePipelineAsync({ layout: 'auto', compute: { module: t.module('@compute @workgroup_size(1) fn main() {}') } });
    t.inComputePass((pass) => pass.setPipeline(pipeline));`,
  },
  'a topology is unknown': {
    why: '`descriptor.primitive.topology` is "triangles", which this browser does not know; WebGPU has "point-list", "line-list", "line-strip", "triangle-list", "triangle-strip".',
    guilty: [],
    program: `t.render('', { primitive: { topology: 'triangles' } });`,
  },
  'a count is negative': {
    why: '`instanceCount` is -1, but must be from 0 to 4294967295.',
    guilty: [],
    program: `t.inRenderPass((pass) => pass.draw(3, -1));`,
  },
  'a plain array is written': {
    why: '`data` is an Array, but must be a typed array or an ArrayBuffer.',
    guilty: [],
    program: `device.queue.writeBuffer(t.buffer(16, COPY_DST), 0, [1, 2, 3, 4]);`,
  },
  'a texture is given where its description belongs': {
    why: '`destination` is texture "atlas", but must be an object with `texture`.',
    guilty: [],
    program: `
    device.queue.writeTexture(t.texture({ label: 'atlas' }), new Uint8Array(4), {}, [1, 1]);`,
  },
  'an asynchronous pipeline has no module': {
    why: '`descriptor.compute.module` is undefined, but is required.',
    guilty: [],
    program: `await device.createComputePipelineAsync({ layout: 'auto', compute: { module: undefined } });`,
  },
  'a list of command buffers has a hole': {
    why: '`commandBuffers[1]` is undefined, but must be a GPUCommandBuffer.',
    guilty: [],
    program: `device.queue.submit([device.createCommandEncoder().finish(), undefined]);`,
  },
  'a constant is not a number': {
    why: '`descriptor.compute.constants.n` is NaN, but must be a finite number.',
    guilty: [],
    program: `t.compute('override n: f32; @compute @workgroup_size(1) fn main() {}', { constants: { n: NaN } });`,
  },
  'a member is missing behind getters': {
    why: '`descriptor.entries[0].resource.buffer` is undefined, but is required.',
    guilty: [],
    program: `
    device.createBindGroup({ get layout() { return t.layout({ buffer: {} }); }, entries: [{ binding: 0, get resource() { return {}; } }] });`,
  },
};

/** Errors for which any explanation of ours would be a guess. */
export const UNEXPLAINED = {
  'a getter of the page throws a TypeError': `device.createBuffer({ get size() { return undefined.length; }, usage: 8 });`,
  'a target has no output, which only Chromium minds, beside a mistake that both report first': `
    t.render('', { targets: [{ format: 'rgba8unorm' }, { format: 'rgba8unorm' }], multisample: { count: 3 } });`,
  'a format needs a feature': `t.texture({ format: 'bc1-rgba-unorm', usage: 4 });`,
  'a draw has no pipeline': `t.inRenderPass((pass) => { pass.setVertexBuffer(0, t.buffer(4, VERTEX)); pass.draw(3); });`,
  'a dispatch is too large, with innocent bind groups': `
    const layout = t.layout({ buffer: {} });
    const buffer = t.buffer(16, UNIFORM);
    t.inComputePass((pass) => {
      pass.setPipeline(t.compute('@compute @workgroup_size(1) fn main() {}', { layout: t.pipelineLayout(layout, layout) }));
      pass.setBindGroup(0, t.group(layout, buffer));
      pass.setBindGroup(1, t.group(layout, buffer));
      pass.setBindGroup(2, t.group(t.layout({ sampler: {} }), device.createSampler()));
      pass.dispatchWorkgroups(1e6);
    });`,
  'a copy has an unaligned size': `
    t.encode((encoder) => encoder.copyBufferToBuffer(t.buffer(16, COPY_SRC), 0, t.buffer(16, COPY_DST), 0, 3));`,
  'a pass has equal attachments, and a depth clear value out of range': `
    t.inRenderPass(() => {}, { depthStencilAttachment: { ...t.depth(t.texture({ format: 'depth24plus' })), depthClearValue: 2 } });`,
  'an image fits, and its copy has two layers': `
    const source = await createImageBitmap(new ImageData(8, 8));
    device.queue.copyExternalImageToTexture({ source }, { texture: t.texture({ usage: 18, size: [8, 8, 2] }) }, [8, 8, 2]);`,
};
