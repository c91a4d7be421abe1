import * as kit from './kit.js';

/**
 * What busy pages do many times a frame, mostly with new objects. Each job is correct when called without arguments. Its
 * `variants` change one thing each: some are mistakes, and some are correct look-alikes. The browser says which.
 */
export function createJobs(device, otherDevice, canvas) {
  const { queue } = device;
  const kernel = kit.kernel(device);
  const twinKernel = kit.kernel(device);
  const buffers = [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }];
  const drawing = kit.renderPipeline(device, { buffers });
  const vertices = kit.buffer(device, 'VERTEX', 48);
  const cleared = kit.buffer(device, 'COPY_DST', 16);
  const target = kit.passTo(kit.target(device));
  const atlas = kit.target(device, { size: [32, 32], usage: GPUTextureUsage.COPY_DST });
  const sampled = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 4, texture: {} }] });
  const dynamic = device.createBindGroup({
    layout: device.createBindGroupLayout({
      entries: [{ binding: 0, visibility: 4, buffer: { hasDynamicOffset: true } }],
    }),
    entries: [{ binding: 0, resource: { buffer: kit.buffer(device, 'UNIFORM', 1024), size: 16 } }],
  });
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: kit.FORMAT });
  const imageOf = (side) => new OffscreenCanvas(side, side).getContext('2d').canvas.transferToImageBitmap();
  const image = imageOf(4);
  const images = kit.target(device, { usage: GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT });
  const module = device.createShaderModule({ code: kit.KERNEL });
  const storage = kit.buffer(device, 'STORAGE');
  const bundleFor = (format) => device.createRenderBundleEncoder({ colorFormats: [format] }).finish();
  const [bundle, otherBundle] = [bundleFor(kit.FORMAT), bundleFor('r8unorm')];
  const occlusionQuerySet = device.createQuerySet({ type: 'occlusion', count: 2 });
  const words = (count) => new Uint32Array(count);
  const submit = (record) => {
    const encoder = device.createCommandEncoder();
    record(encoder);
    queue.submit([encoder.finish()]);
  };
  const inPass = (pass, record) => (record(pass), pass.end());

  return {
    kernels: {
      job({
        usage = 'STORAGE COPY_DST',
        size = 512,
        on = device,
        at = 0,
        range,
        from = kernel,
        count = 1,
        early,
        late,
      } = {}) {
        const buffer = kit.buffer(on, usage, size);
        early?.(buffer);
        queue.writeBuffer(buffer, at, words(2));
        const entries = [{ binding: 0, resource: { buffer, ...range } }];
        const group = device.createBindGroup({ layout: from.getBindGroupLayout(0), entries });
        const encoder = device.createCommandEncoder();
        inPass(encoder.beginComputePass(), (pass) => {
          pass.setPipeline(kernel);
          pass.setBindGroup(0, group);
          pass.dispatchWorkgroups(count);
        });
        const commands = encoder.finish();
        queue.submit(late?.(buffer, commands) ?? [commands]);
        buffer.destroy();
      },
      usual: [{}, { size: 1024 }, { range: { offset: 256, size: 8 } }],
      variants: [
        { size: 768 },
        { size: 770 },
        { size: 4 },
        { size: 2 ** 40 },
        { usage: 'STORAGE' },
        { usage: 'UNIFORM COPY_DST' },
        { usage: 'STORAGE MAP_READ COPY_DST' },
        { on: otherDevice },
        { at: 504 },
        { at: 508 },
        { at: 2 },
        { range: { offset: 128, size: 8 } },
        { range: { offset: 512, size: 8 } },
        { range: { offset: 256, size: 260 } },
        { range: { offset: 256, size: 10 } },
        { range: { size: 0 } },
        { from: twinKernel },
        { count: 1e6 },
        { early: (buffer) => buffer.destroy() },
        { late: (buffer) => void buffer.destroy() },
        { late: (_, commands) => [commands, commands] },
        { late: (_, commands) => void queue.submit([commands]) },
      ],
    },

    pipelines: {
      job({ entryPoint = 'main', from, layoutFrom, binds = true } = {}) {
        const make = () => device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint } });
        const pipeline = make();
        if (layoutFrom) device.createPipelineLayout({ bindGroupLayouts: [pipeline.getBindGroupLayout(0)] });
        const group = kit.bind(device, from?.(make) ?? pipeline, storage);
        const encoder = device.createCommandEncoder();
        inPass(encoder.beginComputePass(), (pass) => {
          pass.setPipeline(pipeline);
          if (binds) pass.setBindGroup(0, group);
          pass.dispatchWorkgroups(0);
        });
        encoder.finish();
      },
      usual: [{}],
      variants: [{ from: (make) => make() }, { layoutFrom: true }, { binds: false }, { entryPoint: 'mian' }],
    },

    largeBuffers: {
      job({ size = 2 ** 20, usage = 'STORAGE' } = {}) {
        kit.buffer(device, usage, size).destroy();
      },
      usual: [{}, { size: 2 ** 21 }],
      variants: [{ size: 3 * 2 ** 19 }, { size: 2 ** 40 }, { usage: 'STORAGE MAP_READ' }],
    },

    encoders: {
      job({ before, after, list = (commands) => [commands] } = {}) {
        const encoder = device.createCommandEncoder();
        encoder.clearBuffer(cleared);
        before?.(encoder);
        const commands = encoder.finish();
        after?.(encoder);
        queue.submit(list(commands));
      },
      usual: [{}, { list: (commands) => [commands, device.createCommandEncoder().finish()] }],
      variants: [
        { before: (encoder) => encoder.finish() },
        { before: (encoder) => encoder.beginComputePass() },
        { before: (encoder) => encoder.pushDebugGroup('open') },
        { after: (encoder) => encoder.finish() },
        { after: (encoder) => encoder.clearBuffer(cleared) },
        { list: (commands) => new Set([commands]) },
        { list: (commands) => [commands, otherDevice.createCommandEncoder().finish()] },
        { list: (commands) => Object.assign([commands], { [Symbol.iterator]: () => [commands, commands].values() }) },
        { list: () => [] },
        { after: () => cleared.destroy() },
      ],
    },

    staging: {
      job({ usage = GPUBufferUsage.COPY_SRC, unmap = true, same = false, bytes = 16, size = 16 } = {}) {
        const make = (more, mappedAtCreation) => device.createBuffer({ size, usage: more, mappedAtCreation });
        const [source, destination] = [make(usage | 8, true), make(GPUBufferUsage.COPY_SRC | 8, true)];
        source.getMappedRange();
        if (unmap) source.unmap();
        destination.unmap();
        submit((encoder) => encoder.copyBufferToBuffer(source, 0, same ? source : destination, 0, bytes));
        source.destroy();
      },
      usual: [{}, { size: 64 }],
      variants: [
        { size: 32 },
        { size: 8 },
        { usage: 0 },
        { unmap: false },
        { same: true },
        { bytes: 20 },
        { bytes: 6 },
      ],
    },

    mapping: {
      job({ usage = 'MAP_READ COPY_DST', mode = GPUMapMode.READ, range = [], before, after } = {}) {
        const buffer = kit.buffer(device, usage, 64);
        before?.(buffer);
        const mapped = buffer.mapAsync(mode, ...range).then(() => buffer.unmap(), Boolean);
        after?.(buffer);
        return mapped;
      },
      usual: [{}, { range: [8, 8] }],
      variants: [
        { range: [16, 32] },
        { range: [4, 8] },
        { range: [8, 10] },
        { range: [64, 8] },
        { mode: GPUMapMode.WRITE },
        { usage: 'COPY_DST' },
        { before: (buffer) => buffer.destroy() },
        { after: (buffer) => queue.writeBuffer(buffer, 0, words(1)) },
        { after: (buffer) => submit((encoder) => encoder.clearBuffer(buffer)) },
      ],
    },

    views: {
      job({ texture, view, before } = {}) {
        const made = kit.target(device, { usage: GPUTextureUsage.TEXTURE_BINDING, ...texture });
        before?.(made);
        device.createBindGroup({ layout: sampled, entries: [{ binding: 0, resource: made.createView(view) }] });
        device.createSampler({ lodMinClamp: view?.lod });
        made.destroy();
      },
      usual: [{}, { view: { baseMipLevel: 0 } }],
      variants: [
        { view: { baseMipLevel: 1 } },
        { view: { dimension: '2d-array' } },
        { view: { lod: -1 } },
        { texture: { size: [8, 8, 2] } },
        { texture: { size: [8, 0] } },
        { texture: { size: [4, 4] } },
        { texture: { format: 'r32uint' } },
        { texture: { usage: GPUTextureUsage.COPY_DST } },
        { before: (made) => made.destroy() },
      ],
    },

    textureWrites: {
      job({ texture = atlas, origin = [0, 0], data = words(16), layout = { bytesPerRow: 16 }, size = [4, 4] } = {}) {
        queue.writeTexture({ texture, origin }, data, layout, size);
      },
      usual: [{}, { origin: { x: 28, y: 0 } }, { origin: [0, 28] }],
      variants: [
        { origin: [28, 28] },
        { origin: [29, 0] },
        { origin: { y: 29 } },
        { origin: [0, 0, 1] },
        { data: words(15) },
        { data: new Uint8Array(16) },
        { layout: { bytesPerRow: 12 } },
        { layout: { bytesPerRow: 16, offset: 4 } },
        { size: [4, 5] },
        { texture: kit.target(device, { size: [32, 32] }) },
      ],
    },

    imageCopies: {
      job({ source = image, origin = [0, 0], texture = images } = {}) {
        try {
          queue.copyExternalImageToTexture({ source }, { texture, origin }, [4, 4]);
        } catch {
          // A browser may refuse a small image within the call.
        }
      },
      usual: [{}, { origin: [4, 4] }],
      variants: [
        { origin: [2, 4] },
        { origin: [5, 4] },
        { texture: atlas },
        { source: imageOf(2) },
        { source: imageOf(8) },
      ],
    },

    bundles: {
      job({ draws = 30, format = kit.FORMAT, last = 3, source = vertices } = {}) {
        const encoder = device.createRenderBundleEncoder({ colorFormats: [format] });
        encoder.setPipeline(drawing);
        for (let i = 1; i <= draws; i++) {
          encoder.setVertexBuffer(0, i === draws ? source : vertices);
          encoder.draw(i === draws ? last : 0);
        }
        encoder.finish();
      },
      usual: [{}, { draws: 2 }],
      variants: [30, 2].flatMap((draws) => [
        { draws, last: 2 },
        { draws, last: 4 },
        { draws, format: 'r8unorm' },
        { draws, source: kit.buffer(device, 'VERTEX', 32) },
        { draws, source: kit.buffer(device, 'INDEX', 48) },
      ]),
    },

    passes: {
      job({ offsets = [[256]], pops = 1, loadOp = 'clear', scissor = 8 } = {}) {
        const colorAttachments = [
          { ...target.colorAttachments[0], loadOp, ...(loadOp === 'load' && { depthSlice: 0 }) },
        ];
        submit((encoder) =>
          inPass(encoder.beginRenderPass({ colorAttachments }), (pass) => {
            pass.pushDebugGroup(`group ${Math.random()}`);
            pass.setBindGroup(0, dynamic, ...offsets);
            // The page may refill its offsets at once.
            if (offsets[0]?.refill) offsets[0].fill(0);
            pass.setScissorRect(0, 0, scissor, 8);
            for (let i = 0; i < pops; i++) pass.popDebugGroup();
          }),
        );
      },
      usual: [{}, { offsets: [[0]] }, { offsets: [Uint32Array.of(256)] }, { offsets: [Uint32Array.of(4, 0), 1, 1] }],
      variants: [
        { offsets: [[512]] },
        { offsets: [[4]] },
        { offsets: [[1024]] },
        { offsets: [[256, 0]] },
        { offsets: [[]] },
        { offsets: [undefined] },
        { offsets: [Uint32Array.of(4)] },
        { offsets: [Uint32Array.of(4, 0), 0, 1] },
        { offsets: [Object.assign([4], { refill: true })] },
        { offsets: [Object.assign(Uint32Array.of(4, 4), { refill: true }), 1, 1] },
        { pops: 0 },
        { pops: 2 },
        { loadOp: 'load' },
        { scissor: 9 },
      ],
    },

    passState: {
      job({ bundles = [bundle], color = [0, 0.5, 0, 1], query = 0, ends = true, depth = 0.5 } = {}) {
        submit((encoder) =>
          inPass(encoder.beginRenderPass({ ...target, occlusionQuerySet }), (pass) => {
            pass.setViewport(0, 0, 8, 8, 0.25, depth);
            pass.setBlendConstant(color);
            pass.beginOcclusionQuery(query);
            if (ends) pass.endOcclusionQuery();
            const list = [...bundles];
            pass.executeBundles(list);
            // The page may refill its list at once.
            list.fill(bundle);
          }),
        );
      },
      usual: [{}, { bundles: [] }, { color: { r: 0, g: 0, b: 0, a: 1 } }],
      variants: [
        { bundles: [otherBundle] },
        { bundles: [bundle, otherBundle] },
        { bundles: [bundle, bundle] },
        { color: [1, 1, 1, 1] },
        { query: 1 },
        { query: 2 },
        { ends: false },
        { depth: 0.125 },
        { depth: 0.75 },
        { depth: 1.5 },
      ],
    },

    // In Firefox a view of a canvas keeps its scope.
    canvas: {
      job({ view, resize } = {}) {
        const texture = context.getCurrentTexture();
        if (resize) canvas.width += 1;
        texture.createView(view);
      },
      usual: [{}],
      variants: [{ view: { baseMipLevel: 1 } }, { resize: true }],
    },

    shaders: {
      job({ body = '' } = {}) {
        device.createShaderModule({ code: `@compute @workgroup_size(1) fn main() { ${body} }` });
      },
      usual: [{}],
      variants: [{ body: 'let a = 1;' }, { body: 'let a = b;' }],
    },
  };
}
