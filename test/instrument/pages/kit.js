/** Valid pieces for test programs to build on. */
export const FORMAT = 'rgba8unorm';

export const TRIANGLE = `
  @vertex fn vs() -> @builtin(position) vec4f { return vec4f(0, 0, 0, 1); }
  @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }`;

export function target(device, options = {}) {
  return device.createTexture({ size: [8, 8], format: FORMAT, usage: GPUTextureUsage.RENDER_ATTACHMENT, ...options });
}

export function passTo(texture, options = {}) {
  return { colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }], ...options };
}

export function renderPipeline(device, { format = FORMAT, code = TRIANGLE, buffers, ...rest } = {}) {
  const module = device.createShaderModule({ code });
  return device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers },
    fragment: { module, targets: [{ format }] },
    ...rest,
  });
}

export const KERNEL =
  '@group(0) @binding(0) var<storage, read_write> n: u32; @compute @workgroup_size(1) fn main() { n += 1; }';

/** A pipeline with one storage buffer. */
export function kernel(device) {
  const module = device.createShaderModule({ code: KERNEL });
  return device.createComputePipeline({ layout: 'auto', compute: { module } });
}

export function buffer(device, usages, size = 256, label = undefined) {
  const usage = usages.split(' ').reduce((bits, name) => bits | GPUBufferUsage[name], 0);
  return device.createBuffer({ label, size, usage });
}

export function bind(device, pipeline, storage) {
  const entries = [{ binding: 0, resource: { buffer: storage } }];
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

export async function read(device, source) {
  const staging = buffer(device, 'COPY_DST MAP_READ', source.size);
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(source, 0, staging, 0, source.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  return [...new Uint32Array(staging.getMappedRange())];
}

/** Waits until the browser has answered all calls so far. Quicker than onSubmittedWorkDone, which Firefox polls. */
export function roundTrip(device) {
  device.pushErrorScope('internal');
  return device.popErrorScope();
}

export const nextFrame = () => new Promise(requestAnimationFrame);

export const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** A pipeline with an automatic layout, and a bind group with these resources at bindings 0, 1 and so on. */
export function program(device, code, resources = [], options = {}) {
  const pipeline = code.includes('@compute')
    ? device.createComputePipeline({ layout: 'auto', compute: { module: device.createShaderModule({ code }) } })
    : renderPipeline(device, { code, ...options });
  const entries = resources.map((each, binding) => ({
    binding,
    resource: each instanceof GPUBuffer ? { buffer: each } : each,
  }));
  const group = entries.length > 0 && device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  /** Sets both on a pass, and gives the pass. */
  return (pass) => {
    pass.setPipeline(pipeline);
    if (group) pass.setBindGroup(0, group);
    return pass;
  };
}

/** Submits what `encode` has put into a new encoder. */
export function submit(device, encode) {
  const encoder = device.createCommandEncoder();
  encode(encoder);
  device.queue.submit([encoder.finish()]);
}

export function dispatch(device, code, resources, count = 1) {
  submit(device, (encoder) => {
    const pass = program(device, code, resources)(encoder.beginComputePass());
    pass.dispatchWorkgroups(count);
    pass.end();
  });
}

/** Draws with each of these programs in turn, and ends the pass. */
export function paint(pass, ...programs) {
  for (const use of programs) use(pass).draw(3);
  pass.end();
}

/** Ends the frame, without a timer's delay. */
export function endFrame() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
