/** The start of the programs in `overview.test.js`, on one line so that it moves none of theirs. */
export const KIT = `
  const { RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const format = navigator.gpu.getPreferredCanvasFormat();
  const module = device.createShaderModule({ code: '@vertex fn v() -> @builtin(position) vec4f { return vec4f(); } @fragment fn f() -> @location(0) vec4f { return vec4f(); } @compute @workgroup_size(1) fn c() {}' });
  const render = device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets: [{ format }] } });
  const compute = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const to = (view, label) => ({ label, colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
  const kernel = (encoder, label) => { const pass = encoder.beginComputePass({ label }); pass.setPipeline(compute); pass.dispatchWorkgroups(1); pass.end(); };
  const keep = (window.kept = []);`.replaceAll('\n', '');

/** Draws one frame with everything in it, and stops. */
export const ONE_FRAME = `${KIT}
  const args = device.createBuffer({ label: 'args', size: 32, usage: GPUBufferUsage.INDIRECT | GPUBufferUsage.COPY_DST });
  const shadow = device.createTexture({ size: { width: 16, height: 16 }, format, usage: RENDER_ATTACHMENT });
  shadow.label = '<b>shadow</b>';
  keep.push(args, shadow, device.createTexture({ label: 'sky', size: new Uint32Array([8, 8, 6]), mipLevelCount: 4, format: 'rgba16float', usage: TEXTURE_BINDING }));
  keep.push(device.createTexture({ label: 'depth', size: [10, 10], sampleCount: 4, format: 'depth16unorm', usage: RENDER_ATTACHMENT }));
  for (const size of [1024, 2048]) keep.push(device.createBuffer({ size, usage: GPUBufferUsage.VERTEX }));
  keep.push(device.createBuffer({ label: 'destroyed', size: 4, usage: GPUBufferUsage.VERTEX })), keep.at(-1).destroy();
  const context = document.body.appendChild(document.createElement('canvas')).getContext('webgpu');
  context.configure({ device, format });
  const bundler = device.createRenderBundleEncoder({ colorFormats: [format] });
  bundler.setPipeline(render), bundler.draw(3), bundler.drawIndirect(args, 0);
  const bundle = bundler.finish({ label: 'trees' });

  const first = device.createCommandEncoder();
  first.clearBuffer(args);
  first.pushDebugGroup('simulate');
  for (let i = 0; i < 3; i++) kernel(first, 'step');
  first.popDebugGroup();
  const second = device.createCommandEncoder({ label: 'shadows' });
  second.beginRenderPass(to(shadow.createView())).end();
  device.queue.submit([first.finish(), second.finish()]);
  const third = device.createCommandEncoder();
  const pass = third.beginRenderPass(to(context.getCurrentTexture().createView()));
  pass.label = 'main';
  pass.setPipeline(render), pass.draw(3);
  pass.pushDebugGroup('forest'), pass.draw(3), pass.executeBundles([bundle, bundle]), pass.popDebugGroup();
  pass.end();
  device.queue.submit([third.finish()]);`;
