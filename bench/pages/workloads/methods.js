/** Frames that call one method, or one short sequence, over and over. They find a method that has no shortcut. */
import * as kit from '/test/instrument/pages/kit.js';
import { requestDevice } from './device.js';

const { COPY_SRC, COPY_DST, TEXTURE_BINDING, RENDER_ATTACHMENT } = GPUTextureUsage;

/** `setUp` gives the step, which gets its number. A step may return a promise, for which the frame waits. */
const repeat =
  (times, setUp, fails = false) =>
  async (scale) => {
    const device = await requestDevice();
    const step = await setUp(device);
    function frame() {
      const waiting = [];
      for (let i = 0; i < times * scale; i++) {
        const result = step(i);
        if (result instanceof Promise) waiting.push(result);
      }
      device.queue.submit([]);
      return waiting.length > 0 ? Promise.all(waiting) : undefined;
    }
    return { device, frame, fails };
  };

/** The steps are commands of one encoder or, with `begin`, of one pass. */
const encode = (times, setUp, begin) => async (scale) => {
  const device = await requestDevice();
  const step = setUp(device);
  const beginPass = begin?.(device);
  function frame() {
    const encoder = device.createCommandEncoder();
    const pass = beginPass?.(encoder);
    for (let i = 0; i < times * scale; i++) step(pass ?? encoder, i);
    pass?.end();
    device.queue.submit([encoder.finish()]);
  }
  return { device, frame };
};

function renderPass(device) {
  const descriptor = kit.passTo(kit.target(device));
  return (encoder) => encoder.beginRenderPass(descriptor);
}

/** Runs one kernel with the given bind group, in an encoder of its own. */
function dispatch(device, pipeline, group, label) {
  const encoder = device.createCommandEncoder({ label });
  const pass = encoder.beginComputePass({ label });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, group);
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish({ label })]);
}

export const samplers = repeat(300, (device) => () => device.createSampler({ magFilter: 'linear', minFilter: 'linear' }));

export const layouts = repeat(200, (device) => () => {
  const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, buffer: { type: 'storage' } }] });
  device.createPipelineLayout({ bindGroupLayouts: [layout] });
});

export const shaders = repeat(100, (device) => () => device.createShaderModule({ code: kit.TRIANGLE }));

export const pipelines = repeat(30, (device) => {
  const pipeline = kit.kernel(device);
  const module = device.createShaderModule({
    code: '@group(0) @binding(0) var<storage, read_write> n: u32; @compute @workgroup_size(1) fn main() { n += 1; }',
  });
  const buffer = kit.buffer(device, 'STORAGE');
  return () => {
    const made = device.createComputePipeline({ layout: 'auto', compute: { module } });
    dispatch(device, made, kit.bind(device, made, buffer));
  };
});

export const textures = repeat(200, (device) => () => {
  const texture = device.createTexture({ size: [4, 4], format: kit.FORMAT, usage: TEXTURE_BINDING });
  texture.createView({ baseMipLevel: 0, mipLevelCount: 1 });
  texture.destroy();
});

export const buffersOfManySizes = repeat(300, (device) => {
  let made = 0;
  return () => device.createBuffer({ size: 16 + 4 * (made++ % 1000), usage: GPUBufferUsage.STORAGE }).destroy();
});

export const largeBuffers = repeat(30, (device) => () => kit.buffer(device, 'STORAGE', 2 ** 20).destroy());

export const querySets = repeat(100, (device) => () => device.createQuerySet({ type: 'occlusion', count: 2 }).destroy());

export const labelled = repeat(200, (device) => {
  const pipeline = kit.kernel(device);
  const layout = pipeline.getBindGroupLayout(0);
  const buffer = kit.buffer(device, 'STORAGE');
  return (i) => {
    const label = `kernel ${i}`;
    const group = device.createBindGroup({ label, layout, entries: [{ binding: 0, resource: { buffer } }] });
    dispatch(device, pipeline, group, label);
  };
});

export const relabel = repeat(1000, (device) => {
  const buffer = kit.buffer(device, 'STORAGE');
  return (i) => void (buffer.label = `buffer ${i}`);
});

export const workDone = repeat(100, (device) => () => device.queue.onSubmittedWorkDone());

export const emptyScopes = repeat(300, (device) => () => {
  device.pushErrorScope('validation');
  return device.popErrorScope();
});

export const canvasViews = repeat(200, (device) => {
  const context = new OffscreenCanvas(4, 4).getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  return () => context.getCurrentTexture().createView();
});

export const imageCopies = repeat(50, async (device) => {
  const source = await createImageBitmap(new ImageData(4, 4));
  const texture = kit.target(device, { usage: COPY_DST | RENDER_ATTACHMENT });
  return () => device.queue.copyExternalImageToTexture({ source }, { texture }, [4, 4]);
});

export const renderPasses = encode(200, (device) => {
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

export const textureCopies = encode(300, (device) => {
  const [from, to] = [COPY_SRC, COPY_DST].map((usage) => kit.target(device, { usage }));
  return (encoder, i) => encoder.copyTextureToTexture({ texture: from }, { texture: to, origin: [i % 4, 0] }, [4, 4]);
});

export const uploads = encode(300, (device) => {
  const [buffer, texture] = [kit.buffer(device, 'COPY_SRC', 1024), kit.target(device, { usage: COPY_DST })];
  return (encoder) => encoder.copyBufferToTexture({ buffer, bytesPerRow: 256 }, { texture }, { width: 4, height: 4 });
});

export const bufferCopies = encode(1000, (device) => {
  const [from, to] = ['COPY_SRC', 'COPY_DST'].map((usage) => kit.buffer(device, usage));
  return (encoder) => {
    encoder.clearBuffer(to);
    encoder.copyBufferToBuffer(from, 0, to, 0, 16);
  };
});

export const passState = encode(
  1000,
  () => (pass, i) => {
    pass.setViewport(0, 0, 7.5, 8, 0, 1);
    pass.setScissorRect(0, 0, 8, 8);
    pass.setStencilReference(i & 255);
  },
  renderPass,
);

export const blendConstants = encode(1000, () => (pass, i) => pass.setBlendConstant([i / 1000, 0, 0, 1]), renderPass);

export const executeBundles = encode(
  1000,
  (device) => {
    const bundle = device.createRenderBundleEncoder({ colorFormats: [kit.FORMAT] }).finish();
    return (pass) => pass.executeBundles([bundle]);
  },
  renderPass,
);

export const occlusionQueries = encode(
  1000,
  () => (pass, i) => {
    pass.beginOcclusionQuery(i);
    pass.endOcclusionQuery();
  },
  (device) => {
    const occlusionQuerySet = device.createQuerySet({ type: 'occlusion', count: 1000 });
    const descriptor = kit.passTo(kit.target(device), { occlusionQuerySet });
    return (encoder) => encoder.beginRenderPass(descriptor);
  },
);

export const failingWrites = repeat(
  200,
  (device) => {
    const [buffer, data] = [kit.buffer(device, 'COPY_DST', 16), new Float32Array(8)];
    return () => device.queue.writeBuffer(buffer, 0, data);
  },
  true,
);

export const failingKernels = repeat(
  100,
  (device) => {
    const [pipeline, buffer] = [kit.kernel(device), kit.buffer(device, 'UNIFORM')];
    return () => dispatch(device, pipeline, kit.bind(device, pipeline, buffer));
  },
  true,
);

export const oneFailingKernel = repeat(
  200,
  (device) => {
    const [pipeline, wrong, right] = [kit.kernel(device), kit.buffer(device, 'UNIFORM'), kit.buffer(device, 'STORAGE')];
    return (i) => dispatch(device, pipeline, kit.bind(device, pipeline, i === 100 ? wrong : right));
  },
  true,
);

export const destroyedBuffer = repeat(
  200,
  (device) => {
    const pipeline = kit.kernel(device);
    const [gone, live] = [kit.buffer(device, 'STORAGE'), kit.buffer(device, 'STORAGE')];
    const [wrong, right] = [gone, live].map((buffer) => kit.bind(device, pipeline, buffer));
    gone.destroy();
    return (i) => dispatch(device, pipeline, i === 100 ? wrong : right);
  },
  true,
);
