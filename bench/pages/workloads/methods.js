/** Frames that call one method, or one short sequence, over and over. They show a method that has no shortcut. */
import * as kit from '/test/instrument/pages/kit.js';
import { requestDevice } from './device.js';

const { COPY_SRC, COPY_DST, TEXTURE_BINDING } = GPUTextureUsage;

/** `setUp` gives the step, which gets its number. */
const repeat =
  (times, setUp, fails = false) =>
  async (scale) => {
    const device = await requestDevice();
    const step = setUp(device);
    function frame() {
      for (let i = 0; i < times * scale; i++) step(i);
      device.queue.submit([]);
    }
    return { device, frame, fails };
  };

/** The steps are commands of one encoder or, with `describePass`, of one render pass. */
const encode = (times, setUp, describePass) => async (scale) => {
  const device = await requestDevice();
  const step = setUp(device);
  const descriptor = describePass?.(device);
  function frame() {
    const encoder = device.createCommandEncoder();
    const pass = descriptor && encoder.beginRenderPass(descriptor);
    for (let i = 0; i < times * scale; i++) step(pass ?? encoder, i);
    pass?.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
};

/** Runs one kernel in an encoder of its own. */
function dispatch(device, pipeline, buffer, label) {
  const encoder = device.createCommandEncoder({ label });
  const pass = encoder.beginComputePass({ label });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, kit.bind(device, pipeline, buffer));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish({ label })]);
}

export const shaders = repeat(200, (device) => {
  const code = kit.KERNEL + '\n// A shader is rarely shorter than a few thousand characters.'.repeat(60);
  return () => device.createShaderModule({ code });
});

/** With an automatic layout, a software adapter would compile each pipeline anew. */
export const pipelines = repeat(100, (device) => {
  const group = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, buffer: { type: 'storage' } }] });
  const layout = device.createPipelineLayout({ bindGroupLayouts: [group] });
  const compute = { module: device.createShaderModule({ code: kit.KERNEL }) };
  const buffer = kit.buffer(device, 'STORAGE');
  return () => dispatch(device, device.createComputePipeline({ layout, compute }), buffer);
});

export const textures = repeat(200, (device) => () => {
  const texture = device.createTexture({ size: [4, 4], format: kit.FORMAT, usage: TEXTURE_BINDING });
  texture.createView({ baseMipLevel: 0, mipLevelCount: 1 });
  texture.destroy();
});

export const largeBuffers = repeat(300, (device) => () => {
  device.createBuffer({ size: 2 ** 20, usage: GPUBufferUsage.STORAGE }).destroy();
});

export const oneFailingKernel = repeat(
  200,
  (device) => {
    const [pipeline, wrong, right] = [kit.kernel(device), kit.buffer(device, 'UNIFORM'), kit.buffer(device, 'STORAGE')];
    return (i) => dispatch(device, pipeline, i === 100 ? wrong : right, `kernel ${i}`);
  },
  true,
);

export const renderPasses = encode(400, (device) => {
  const view = kit.target(device).createView();
  const depth = kit.target(device, { format: 'depth32float' }).createView();
  return (encoder) =>
    encoder
      .beginRenderPass({
        colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store', clearValue: { r: 0, g: 0, b: 0, a: 1 } }],
        depthStencilAttachment: { view: depth, depthLoadOp: 'clear', depthStoreOp: 'store', depthClearValue: 1 },
      })
      .end();
});

export const textureCopies = encode(800, (device) => {
  const [from, to] = [COPY_SRC, COPY_DST].map((usage) => kit.target(device, { usage }));
  return (encoder, i) => encoder.copyTextureToTexture({ texture: from }, { texture: to, origin: [i % 4, 0] }, [4, 4]);
});

const QUERIES = 1000;

/** Each bundle is executed under an occlusion query, with a viewport and a blend constant of its own. */
export const passState = encode(
  QUERIES,
  (device) => {
    const bundle = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] }).finish();
    return (pass, i) => {
      pass.setViewport(0, 0, 7.5, 8, 0, 1);
      pass.setBlendConstant([i / QUERIES, 0, 0, 1]);
      pass.beginOcclusionQuery(i);
      pass.executeBundles([bundle]);
      pass.endOcclusionQuery();
    };
  },
  (device) =>
    kit.passTo(kit.target(device), { occlusionQuerySet: device.createQuerySet({ type: 'occlusion', count: QUERIES }) }),
);
