const scene = (sample = 'textureSample(t, s, p.xy)') => `
  const { TEXTURE_BINDING, COPY_DST, RENDER_ATTACHMENT } = GPUTextureUsage;
  const texture = device.createTexture({ size: [8, 8], mipLevelCount: 4, format: kit.FORMAT, usage: TEXTURE_BINDING | COPY_DST | RENDER_ATTACHMENT }); // create
  const fill = (...levels) => levels.forEach((mipLevel) => device.queue.writeTexture({ texture, mipLevel }, new Uint8Array(4), {}, [1, 1]));
  const draw = (view = {}, sampler = { mipmapFilter: 'linear' }) => kit.submit(device, (encoder) => {
    const use = kit.program(device, \`@group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler;
      @vertex fn vs() -> @builtin(position) vec4f { return vec4f(0); }
      @fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f { return ${sample}; }\`, [texture.createView(view), device.createSampler(sampler)]);
    kit.paint(encoder.beginRenderPass(kit.passTo(kit.target(device))), use);
  });
`;

export const valid = [
  { name: 'levels that are all written', code: `${scene()} fill(0, 1, 2, 3); draw();` },
  {
    name: 'levels that are rendered or copied to',
    code: `${scene()} fill(0);
      kit.submit(device, (encoder) => {
        encoder.copyBufferToTexture({ buffer: kit.buffer(device, 'COPY_SRC') }, { texture, mipLevel: 1 }, [1, 1]);
        for (const view of [{ baseMipLevel: 2, mipLevelCount: 1 }, { baseMipLevel: 3 }])
          encoder.beginRenderPass({ colorAttachments: [{ view: texture.createView(view), loadOp: 'clear', storeOp: 'store' }] }).end();
      });
      draw();`,
  },
  {
    name: 'levels that are filled a frame later',
    code: `${scene()} fill(0); draw(); await kit.endFrame(); fill(1, 2, 3);`,
  },
  { name: 'a texture that is still empty', code: `${scene()} draw();` },
  { name: 'a view of the filled levels', code: `${scene()} fill(0, 1); draw({ mipLevelCount: 2 });` },
  { name: 'a sampler that stays at the first level', code: `${scene()} fill(0); draw({}, { lodMaxClamp: 0 });` },
  {
    name: 'a shader that asks for the first level',
    code: `${scene('textureSampleLevel(t, s, p.xy, 0) + textureGather(0, t, s, p.xy)')} fill(0); draw();`,
  },
  {
    name: 'a shader that works out its level',
    code: `${scene('textureSampleLevel(t, s, p.xy, p.z)')} fill(0); draw();`,
  },
];

const related = [
  ['declared as', '@group(0) @binding(0) var t: texture_2d<f32>;'],
  ['created by', 'create'],
];

export const invalid = [
  {
    name: 'only the first level',
    code: `${scene()} fill(0); draw();`,
    advice: [{ at: 'kit', message: /its mip levels 1 to 3.*where it appears small/, related }],
  },
  {
    name: 'a loop that stops one level early',
    code: `${scene()} fill(0, 1, 2); draw();`,
    advice: [{ at: 'kit', message: /its mip level 3/, severity: 'info', related }],
  },
  {
    name: 'an empty level that the shader asks for',
    code: `${scene('textureSampleLevel(t, s, p.xy, 2)')} fill(0); draw();`,
    advice: [{ at: 'kit', message: /its mip level 2. It comes out as transparent black\./, related }],
  },
];
