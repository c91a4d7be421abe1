/** Short ways to set up a draw. The draw itself is left to the program, so that it is on a line of the program's. */
export const FORMAT = 'rgba8unorm';
export const SIZE = 16;

export const OVER = { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' };
export const blendBoth = (component) => ({ color: component, alpha: component });

/** The recorder's client, as the library would get it. */
export function joinRecorder() {
  const search = {};
  dispatchEvent(new CustomEvent('webgpu-errors:find-recorder', { detail: search }));
  return search.join({});
}

/** `p` is a corner of a square that faces the viewer, `i` its index, and `n` the instance. */
const shader = ({ at = 'vec4f(p, 0.5, 1)', colour = 'vec4f(1)', body = '', declare = '', input = '', output }) => `
  ${declare}
  const square = array(vec2f(-1, -1), vec2f(1, -1), vec2f(-1, 1), vec2f(-1, 1), vec2f(1, -1), vec2f(1, 1));
  @vertex fn vs(@builtin(vertex_index) i: u32, @builtin(instance_index) n: u32, ${input}) -> @builtin(position) vec4f {
    let p = square[i % 6] * 0.5;
    return ${at};
  }
  struct Out { @location(0) colour: vec4f, ${output?.[0] ?? ''} }
  @fragment fn fs(@builtin(position) pixel: vec4f) -> Out { ${body} return Out(${colour}, ${output?.[1] ?? ''}); }`;

export const depthAt = (z) => `vec4f(p, ${z}, 1)`;

export class Scene {
  constructor(device, canvas) {
    this.device = device;
    this.canvas = canvas;
    this.encoder = device.createCommandEncoder();
  }

  texture(format = FORMAT, { usage = 0, ...rest } = {}) {
    return this.device.createTexture({
      size: [SIZE, SIZE],
      format,
      usage: usage | GPUTextureUsage.RENDER_ATTACHMENT,
      ...rest,
    });
  }

  buffer(usages, data) {
    const usage = usages.split(' ').reduce((bits, name) => bits | GPUBufferUsage[name], GPUBufferUsage.COPY_DST);
    const buffer = this.device.createBuffer({ size: data.byteLength, usage });
    this.device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }

  /** Configures the canvas, and gives its texture. */
  screen(options) {
    const context = this.canvas.getContext('webgpu');
    context.configure({ device: this.device, format: navigator.gpu.getPreferredCanvasFormat(), ...options });
    return context.getCurrentTexture();
  }

  /** The descriptor of a pass. Later pipelines are made to fit it. */
  to({ colour = this.texture(), ops, depth, depthOps, layer, ...rest } = {}) {
    const colours = [colour ?? []].flat();
    this.formats = colours.map(({ format }) => format);
    this.depthFormat = depth?.format;
    this.samples = (depth ?? colours[0]).sampleCount;
    const depthStencilAttachment = depth && {
      view: depth.createView({ dimension: '2d', baseArrayLayer: layer }),
      ...(depth.format.includes('depth') && { depthLoadOp: 'clear', depthClearValue: 1, depthStoreOp: 'store' }),
      ...(depth.format.includes('stencil') && { stencilLoadOp: 'clear', stencilStoreOp: 'store' }),
      ...depthOps,
    };
    const colorAttachments = colours.map((each) => ({
      view: each.createView(),
      loadOp: 'clear',
      storeOp: 'store',
      ...ops,
    }));
    return { colorAttachments, depthStencilAttachment, ...rest };
  }

  pass(options) {
    return this.encoder.beginRenderPass(this.to(options));
  }

  pipeline(options = {}) {
    const {
      code = shader(options),
      layout = 'auto',
      buffers,
      primitive,
      target,
      targets,
      multisample,
      constants,
    } = options;
    const { compare = 'always', write = false, stencil, depthStencil } = options;
    const module = this.device.createShaderModule({ code });
    const fragment = {
      module,
      constants,
      targets: this.formats.map((format, at) => ({ format, ...target, ...targets?.[at] })),
    };
    return this.device.createRenderPipeline({
      layout,
      vertex: { module, buffers, constants },
      fragment: this.formats.length > 0 || options.body ? fragment : undefined,
      primitive,
      multisample: { count: this.samples, ...multisample },
      depthStencil: this.depthFormat && {
        format: this.depthFormat,
        ...(this.depthFormat.includes('depth') && { depthCompare: compare, depthWriteEnabled: write }),
        ...(stencil && { stencilFront: stencil, stencilBack: stencil }),
        ...depthStencil,
      },
    });
  }

  group(pipeline, resources, index = 0) {
    const entries = resources.map((resource, binding) => ({
      binding,
      resource: 'mapState' in resource ? { buffer: resource } : resource,
    }));
    return this.device.createBindGroup({ layout: pipeline.getBindGroupLayout(index), entries });
  }

  /** Sets a new pipeline, and `options.bind` as its first bind group. */
  use(pass, options = {}) {
    const pipeline = this.pipeline(options);
    pass.setPipeline(pipeline);
    if (options.bind) pass.setBindGroup(0, this.group(pipeline, options.bind));
    return pass;
  }

  bundleEncoder() {
    const { formats, depthFormat, samples } = this;
    return this.device.createRenderBundleEncoder({
      colorFormats: formats,
      depthStencilFormat: depthFormat,
      sampleCount: samples,
    });
  }

  /** Has a compute pass run `statement`, in which `data` is the buffer as an array of `type`. */
  compute(buffer, type, statement) {
    const code = `@group(0) @binding(0) var<storage, read_write> data: array<${type}>;
      @compute @workgroup_size(1) fn main() { ${statement} }`;
    const pipeline = this.device.createComputePipeline({
      layout: 'auto',
      compute: { module: this.device.createShaderModule({ code }) },
    });
    const pass = this.encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.group(pipeline, [buffer]));
    pass.dispatchWorkgroups(1);
    pass.end();
  }

  /** Ends `pass`, if one is given, and submits. */
  submit(pass) {
    pass?.end();
    this.device.queue.submit([this.encoder.finish()]);
    this.encoder = this.device.createCommandEncoder();
  }

  /** Submits, and waits until the frame has ended. */
  async endFrame(pass) {
    this.submit(pass);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}
