const MAIN = '@compute @workgroup_size(1) fn main()';

/** Valid shaders that disagree with a descriptor. Each line that a test names ends in its mark. */
export const MISMATCHES = {
  'an entry point is misspelt': {
    why: 'The compute stage asks for the entryPoint "simualte", but ShaderModule # has @compute `simulate` and `reset`.',
    guilty: ['entry', 'other'],
    program: `t.compute(\`
      @compute @workgroup_size(1) fn reset() {} // other
      @compute @workgroup_size(64) fn simulate(@builtin(global_invocation_id) id: vec3u) {} // entry
    \`, { entryPoint: 'simualte' });`,
  },
  'an entry point is of another stage': {
    why: 'The compute stage asks for the entryPoint "shade", which is a @fragment function, and ShaderModule # has no @compute function.',
    guilty: ['entry'],
    program: `t.compute(\`
      @fragment fn shade() -> @location(0) vec4f { return vec4f(); } // entry
    \`, { entryPoint: 'shade' });`,
  },
  'a module has two entry points, and none is named': {
    why: 'The compute stage names no entryPoint, but ShaderModule # has @compute `first` and `second`.',
    guilty: ['first', 'second'],
    program: `t.compute(\`
      @compute @workgroup_size(1) fn first() {} // first
      @compute @workgroup_size(2) fn second() {} // second
    \`);`,
  },
  'a constant is misspelt': {
    why: 'The compute stage sets the constant "gravty", but the overrides of ShaderModule # are `gravity`.',
    guilty: ['override'],
    program: `t.compute(\`
      override gravity = 9.8; // override
      ${MAIN} { _ = gravity; }
    \`, { constants: { gravty: 1 } });`,
  },
  'a constant with an id is set by name': {
    why: 'The compute stage sets the constant "gravity", but `gravity` has @id(7), so its key is "7".',
    guilty: ['override'],
    program: `t.compute(\`
      @id(7) override gravity = 9.8; // override
      ${MAIN} { _ = gravity; }
    \`, { constants: { gravity: 1 } });`,
  },
  'the override of a workgroup size is not set': {
    why: '`main` uses the override `width`, which has no default, but the compute stage\'s constants have no "width".',
    guilty: ['override'],
    program: `t.compute(\`
      override unused: f32 = 1;
      override width: u32; // override
      @compute @workgroup_size(width) fn main() {}
    \`);`,
  },
  'a vertex input has no attribute': {
    why: 'The vertex stage reads `@location(2) uv: vec2f`, but the shaderLocations in vertex.buffers are 0 and 1.',
    guilty: ['input'],
    program: `t.render(\`
      struct In { @location(0) position: vec3f,
        @location(2) uv: vec2f } // input
      @vertex fn vs(in: In) -> @builtin(position) vec4f { return vec4f(in.position, in.uv.x); }
    \`, { buffers: [{ arrayStride: 20, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x3' }, { shaderLocation: 1, offset: 12, format: 'float32x2' }] }] });`,
  },
  'a vertex attribute gives floats for integers': {
    why: 'The vertex stage reads `@location(3) joints: vec4u`, but buffers[1].attributes[0] has the format unorm8x4, which gives f32 values.',
    guilty: ['input'],
    program: `t.render(\`
      @vertex fn vs(
        @location(3) joints: vec4<u32>, // input
      ) -> @builtin(position) vec4f { return vec4f(joints); }
    \`, { buffers: [null, { arrayStride: 4, attributes: [{ shaderLocation: 3, offset: 0, format: 'unorm8x4' }] }] });`,
  },
  'the stages have different types at one location': {
    why: 'The fragment stage reads `@location(1) shade: f32`, but the vertex stage writes `@location(1) shade: u32`.',
    guilty: ['input', 'output'],
    program: `t.render(\`
      alias Shade = u32;
      struct Out { @builtin(position) p: vec4f, @location(1) @interpolate(flat) shade: Shade } // output
      @vertex fn vs() -> Out { return Out(); }
      @fragment fn fs(@location(1) @interpolate(flat) shade: f32) -> @location(0) vec4f { return vec4f(shade); } // input
    \`);`,
  },
  'the stages interpolate differently': {
    why: 'The fragment stage reads `@location(1) shade: f32` with @interpolate(perspective, center), but the vertex stage writes it with @interpolate(flat, first).',
    guilty: ['input', 'output'],
    program: `t.render(\`
      struct Out { @builtin(position) p: vec4f, @location(1) @interpolate(flat) shade: f32 } // output
      @vertex fn vs() -> Out { return Out(); }
      @fragment fn fs(@location(1) shade: f32) -> @location(0) vec4f { return vec4f(shade); } // input
    \`);`,
  },
  'a colour target takes integers': {
    why: 'The fragment stage writes `@location(1) id: f32`, but targets[1] is r32uint, which takes u32 values.',
    guilty: ['output'],
    program: `t.render(\`
      struct Out { @location(0) colour: vec4f,
        @location(1) id: f32 } // output
      @fragment fn fs() -> Out { return Out(); }
    \`, { targets: [{ format: 'rgba8unorm' }, { format: 'r32uint' }] });`,
  },
  'a colour target has more channels than the output': {
    why: 'The fragment stage writes `@location(0) vec3f`, but targets[0] is rgba8unorm, which takes 4 components.',
    guilty: ['output'],
    program: `t.render(\`
      @fragment fn fs() -> @location(0) vec3f { return vec3f(); } // output
    \`);`,
  },
  'depth is written without a depth attachment': {
    why: 'The fragment stage writes @builtin(frag_depth), but the pipeline has no depthStencil.',
    guilty: ['output'],
    program: `t.render(\`
      struct Out { @location(0) colour: vec4f,
        @builtin(frag_depth) depth: f32 } // output
      @fragment fn fs() -> Out { return Out(); }
    \`);`,
  },
  'a layout has a uniform buffer for a storage one': {
    why: "The compute stage uses `@group(0) @binding(0) var<storage, read_write> items: array<u32>`, but its entry in BindGroupLayout # has `type: 'uniform'`, where it needs `'storage'`.",
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ buffer: {} }); // layout
    t.compute(\`
      @group(0) @binding(0) var<storage, read_write> items: array<u32>; // binding
      ${MAIN} { items[0] = 1; }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout lacks a binding whose number is a constant expression': {
    why: 'The compute stage uses `@group(0) @binding(3) var<uniform> time: f32`, but the bindings of BindGroupLayout # are 0 and 1.',
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ buffer: {} }, { buffer: {} }); // layout
    t.compute(\`
      @group(0) @binding(FIRST + 2) var<uniform> time: f32; // binding
      @group(0) @binding(7) var<uniform> shadowed: f32;
      const FIRST = 1;
      ${MAIN} { let shadowed = 1.0; _ = shadowed + time; }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a pipeline layout lacks a group': {
    why: 'The compute stage uses `@group(1) @binding(0) var<uniform> time: f32`, but PipelineLayout # has no group 1.',
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.pipelineLayout(t.layout({ buffer: {} })); // layout
    t.compute(\`
      @group(1) @binding(0) var<uniform> time: f32; // binding
      ${MAIN} { _ = time; }
    \`, { layout });`,
  },
  'a layout has a sampler for a texture': {
    why: 'The compute stage uses `@group(0) @binding(0) var picture: texture_2d<f32>`, but its entry in BindGroupLayout # has `sampler: {…}`, where it needs `texture: {…}`.',
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ sampler: {} }); // layout
    t.compute(\`
      @group(0) @binding(0) var picture: texture_2d<f32>; // binding
      ${MAIN} { _ = textureDimensions(picture); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout has a 2d texture for a cube': {
    why: "The compute stage uses `@group(0) @binding(0) var sky: texture_cube<f32>`, but its entry in BindGroupLayout # has `viewDimension: '2d'`, where it needs `'cube'`.",
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ texture: {} }); // layout
    t.compute(\`
      @group(0) @binding(0) var sky: texture_cube<f32>; // binding
      ${MAIN} { _ = textureDimensions(sky); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout has a read-only storage texture for one that is written': {
    why: "The compute stage uses `@group(0) @binding(0) var out: texture_storage_2d<r32float, write>`, but its entry in BindGroupLayout # has `access: 'read-only'`, where it needs `'write-only'`.",
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ storageTexture: { format: 'r32float', access: 'read-only' } }); // layout
    t.compute(\`
      @group(0) @binding(0) var out: texture_storage_2d<r32float, write>; // binding
      ${MAIN} { textureStore(out, vec2u(), vec4f()); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout has a filtering sampler for a comparison one': {
    why: "The compute stage uses `@group(0) @binding(0) var shadow: sampler_comparison`, but its entry in BindGroupLayout # has `type: 'filtering'`, where it needs `'comparison'`.",
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ sampler: {} }, { texture: { sampleType: 'depth' } }); // layout
    t.compute(\`
      @group(0) @binding(0) var shadow: sampler_comparison; // binding
      @group(0) @binding(1) var depth: texture_depth_2d;
      ${MAIN} { _ = textureSampleCompareLevel(depth, shadow, vec2f(), 0); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout has another storage format': {
    why: "The compute stage uses `@group(0) @binding(0) var out: texture_storage_2d<rgba16float, write>`, but its entry in BindGroupLayout # has `format: 'rgba8unorm'`, where it needs `'rgba16float'`.",
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ storageTexture: { format: 'rgba8unorm' } }); // layout
    t.compute(\`
      @group(0) @binding(0) var out: texture_storage_2d<rgba16float, write>; // binding
      ${MAIN} { textureStore(out, vec2u(), vec4f()); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a layout filters a texture that cannot be filtered': {
    why: "The compute stage samples `@group(0) @binding(0) var heights: texture_2d<f32>`, which has `sampleType: 'unfilterable-float'` in its layout, with `@group(0) @binding(1) var linear: sampler`, which has `type: 'filtering'` and needs `'non-filtering'` for that.",
    guilty: ['layout', 'sampler', 'texture'],
    program: `
    const layout = t.layout({ texture: { sampleType: 'unfilterable-float' } }, { sampler: {} }); // layout
    t.compute(\`
      @group(0) @binding(0) var heights: texture_2d<f32>; // texture
      @group(0) @binding(1) var linear: sampler; // sampler
      ${MAIN} { _ = textureSampleLevel(heights, linear, vec2f(), 0); }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'a minBindingSize leaves out the padding of a matrix': {
    why: 'Binding 0 of BindGroupLayout # has a minBindingSize of 36, but `var<uniform> normal: mat3x3f` takes 48 bytes.',
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ buffer: { minBindingSize: 36 } }); // layout
    t.compute(\`
      @group(0) @binding(0) var<uniform> normal: mat3x3f; // binding
      ${MAIN} { _ = normal; }
    \`, { layout: t.pipelineLayout(layout) });`,
  },
  'an asynchronous pipeline has a binding that its stage cannot see': {
    why: 'The compute stage uses `@group(0) @binding(0) var<uniform> time: f32`, but its entry in BindGroupLayout # has the visibility FRAGMENT, without COMPUTE.',
    guilty: ['layout', 'binding'],
    program: `
    const layout = t.layout({ buffer: {}, visibility: GPUShaderStage.FRAGMENT }); // layout
    const module = t.module(\`
      @group(0) @binding(0) var<uniform> time: f32; // binding
      ${MAIN} { _ = time; }\`);
    await device.createComputePipelineAsync({ layout: t.pipelineLayout(layout), compute: { module } });`,
  },
  'an automatic layout has dropped a binding that only another entry point uses': {
    why: "The shader declares `@group(0) @binding(1) var<uniform> wind: vec4f`, but the entry point `main` never uses it, so layout: 'auto' has left it out.",
    guilty: ['binding', '-'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var<uniform> time: f32;
      @group(0) @binding(1) var<uniform> wind: vec4f; // binding
      @compute @workgroup_size(1) fn other() { _ = wind; }
      ${MAIN} { _ = time; }\`, { entryPoint: 'main' });
    t.group(pipeline.getBindGroupLayout(0), t.buffer(16, UNIFORM), t.buffer(16, UNIFORM));`,
  },
  'a bind group lacks a binding of an automatic layout': {
    why: '`main` uses `@group(0) @binding(1) var<uniform> wind: vec4f`, but this bind group has no binding 1.',
    guilty: ['binding'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var<uniform> time: f32;
      @group(0) @binding(1) var<uniform> wind: vec4f; // binding
      ${MAIN} { _ = time * wind; }\`);
    t.group(pipeline.getBindGroupLayout(0), t.buffer(16, UNIFORM));`,
  },
  'a buffer is too small for nested structs under an automatic layout': {
    why: 'Binding 0 of group 0 is buffer "scene", of 100 bytes, but `var<uniform> scene: Scene` takes 144 bytes, of which 20 are padding: it has count at 0, lights[0].position at 16, lights[0].colour at 32 and lights[1…3] at 48.',
    guilty: ['made', 'binding', 'struct'],
    program: `
    const pipeline = t.compute(\`
      struct Scene { count: u32, lights: array<Light, N>, } // struct
      struct Light { position: vec3f, colour: vec3f }
      const N = 2 * 2;
      @group(0) @binding(0) var<uniform> scene: Scene; // binding
      ${MAIN} { _ = scene.count; }\`);
    const buffer = t.buffer(100, UNIFORM, 'scene'); // made
    t.group(pipeline.getBindGroupLayout(0), buffer);`,
  },
  'a range is too small for one item of an array without a count': {
    why: 'Binding 0 of group 0 is 12 bytes of Buffer #, but `var<storage, read_write> queue: Queue` takes at least 64 bytes, of which 52 are padding: it has length at 0 and items at 32.',
    guilty: ['group', 'binding', 'struct'],
    program: `
    const layout = t.layout({ buffer: { type: 'storage' } });
    const pipeline = t.compute(\`
      struct Queue { length: atomic<u32>, @align(32) items: array<vec2f> } // struct
      @group(0) @binding(0) var<storage, read_write> queue: Queue; // binding
      ${MAIN} { queue.items[0].x = 1; }\`, { layout: t.pipelineLayout(layout) });
    const group = t.group(layout, { buffer: t.buffer(1024, STORAGE), offset: 256, size: 12 }); // group
    t.inComputePass((pass) => { pass.setPipeline(pipeline); pass.setBindGroup(0, group); pass.dispatchWorkgroups(1); });`,
  },
  'a float32 texture is sampled under an automatic layout': {
    why: '`main` uses `@group(0) @binding(0) var heights: texture_2d<f32>`, but what is bound there, texture "heights", has the format r32float, which cannot be filtered, and layout: \'auto\' expects that of a texture that is sampled.',
    guilty: ['made', 'binding'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var heights: texture_2d<f32>; // binding
      @group(0) @binding(1) var linear: sampler;
      ${MAIN} { _ = textureSampleLevel(heights, linear, vec2f(), 0); }\`);
    const heights = t.texture({ label: 'heights', format: 'r32float' }); // made
    t.group(pipeline.getBindGroupLayout(0), heights, device.createSampler());`,
  },
  'a cube is bound by its default view': {
    why: "`main` uses `@group(0) @binding(0) var sky: texture_cube<f32>`, but what is bound there, texture \"sky\", is viewed as '2d-array', where it needs a view with dimension: 'cube'.",
    guilty: ['view', 'binding'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var sky: texture_cube<f32>; // binding
      ${MAIN} { _ = textureDimensions(sky); }\`);
    const sky = t.texture({ label: 'sky', size: [8, 8, 6] });
    const view = sky.createView(); // view
    t.group(pipeline.getBindGroupLayout(0), view);`,
  },
  'a storage texture has another format under an automatic layout': {
    why: '`main` uses `@group(0) @binding(0) var out: texture_storage_2d<rgba16float, write>`, but what is bound there, Texture #, has the format rgba8unorm.',
    guilty: ['made', 'binding'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var out: texture_storage_2d<rgba16float, write>; // binding
      ${MAIN} { textureStore(out, vec2u(), vec4f()); }\`);
    const out = t.texture({ usage: GPUTextureUsage.STORAGE_BINDING }); // made
    t.group(pipeline.getBindGroupLayout(0), out);`,
  },
  'a sampler and a texture are swapped': {
    why: '`main` uses `@group(0) @binding(0) var linear: sampler`, but what is bound there, Texture #, is no sampler.',
    guilty: ['picture', 'sampler'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var linear: sampler; // sampler
      @group(0) @binding(1) var picture: texture_2d<f32>; // texture
      ${MAIN} { _ = textureSampleLevel(picture, linear, vec2f(), 0); }\`);
    const picture = t.texture(); // picture
    const sampler = device.createSampler(); // made
    t.group(pipeline.getBindGroupLayout(0), picture, sampler);`,
  },
  'a dispatch lacks its second bind group': {
    why: '`main` uses `@group(1) @binding(0) var<uniform> wind: vec4f`, but no bind group 1 is set at this dispatchWorkgroups.',
    guilty: ['binding'],
    program: `
    const pipeline = t.compute(\`
      @group(0) @binding(0) var<uniform> time: f32;
      @group(1) @binding(0) var<uniform> wind: vec4f; // binding
      ${MAIN} { _ = time * wind; }\`);
    const group = t.group(pipeline.getBindGroupLayout(0), t.buffer(16, UNIFORM));
    t.inComputePass((pass) => { pass.setPipeline(pipeline); pass.setBindGroup(0, group); pass.dispatchWorkgroups(1); });`,
  },
};

/**
 * Shaders and descriptors that look as if they disagreed, and do not. Each is the arguments of `t.render`. The browser
 * must accept it, and an unrelated mistake in it must get no explanation.
 */
export const AGREEING = {
  'an attribute has fewer components than its input, and another is unused': `
    '@vertex fn vs(@location(0) p: vec4f) -> @builtin(position) vec4f { return p; }',
    { buffers: [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'snorm16x2' }, { shaderLocation: 5, offset: 4, format: 'uint32' }] }] }`,
  'an output is unread, and a type and an interpolation are spelt differently': `
    \`struct Out { @builtin(position) p: vec4f, @location(0) a: vec2<f32>, @location(4) b: f32 }
    @vertex fn vs() -> Out { return Out(); }
    @fragment fn fs(@location(0) @interpolate(perspective, center) uv: vec2f) -> @location(0) vec4f { return uv.xyxy; }\`, {}`,
  'a target has fewer channels than its output, and another is masked': `
    '', { targets: [{ format: 'r8unorm' }, null, { format: 'rgba8uint', writeMask: 0 }] }`,
  'an unused binding and an unused override are left out': `
    \`@group(3) @binding(9) var<uniform> unused: f32; override never: f32; @id(2) override scale = 1.0;
    @fragment fn fs() -> @location(0) vec4f { let unused = scale; return vec4f(unused); }\`, { layout: t.pipelineLayout() }`,
  'a texture that cannot be filtered is only loaded, and a binding is large enough': `
    \`@group(0) @binding(0) var heights: texture_2d<f32>; @group(0) @binding(1) var<uniform> v: vec3f;
    @fragment fn fs() -> @location(0) vec4f { return textureLoad(heights, vec2u(), 0) * v.x; }\`,
    { layout: t.pipelineLayout(t.layout({ texture: { sampleType: 'unfilterable-float' } }, { buffer: { minBindingSize: 12 } })) }`,
};
