const LIGHT = /* wgsl */ `
struct Light { color: vec3f, intensity: f32, count: u32 }
@group(0) @binding(0) var<uniform> light: Light;
@compute @workgroup_size(1) fn main() { _ = light.color * light.intensity * f32(light.count); }`;

const MARKER = /* wgsl */ `
@vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  let corners = array(vec2f(-0.1, 0.9), vec2f(0.1, 0.9), vec2f(0, 0.7));
  return vec4f(corners[index], 0, 1);
}
@fragment fn fragment() -> @location(0) vec4f { return vec4f(1, 0.9, 0.3, 1); }`;

/** A uniform buffer, and a function that encodes a pass which reads it. */
function createLight(device, label) {
  const buffer = device.createBuffer({ label, size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const module = device.createShaderModule({ label: 'lighting', code: LIGHT });
  const pipeline = device.createComputePipeline({ label: 'lighting', layout: 'auto', compute: { module } });
  const entries = [{ binding: 0, resource: { buffer } }];
  const bindGroup = device.createBindGroup({ label, layout: pipeline.getBindGroupLayout(0), entries });
  function shade(encoder, workgroups = 1) {
    const pass = encoder.beginComputePass({ label: 'lighting' });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(workgroups);
    pass.end();
  }
  return { buffer, shade };
}

function submit(device, encode) {
  const encoder = device.createCommandEncoder({ label: 'lighting' });
  encode(encoder);
  device.queue.submit([encoder.finish()]);
}

function floatInInteger({ device }) {
  const { buffer, shade } = createLight(device, 'sun');
  // The count is a u32, so the shader reads the bits of 3.0 as 1077936128.
  device.queue.writeBuffer(buffer, 0, new Float32Array([1, 0.9, 0.7, 2, 3]));
  submit(device, shade);
}

function notFinite({ device }) {
  const { buffer, shade } = createLight(device, 'torch');
  const settings = { brightness: 2 };
  device.queue.writeBuffer(buffer, 0, new Float32Array([1, 0.5, 0.2, settings.intensity]));
  submit(device, shade);
}

function rewrittenBeforeSubmit({ device }) {
  const { buffer, shade } = createLight(device, 'lamp');
  // Both writes run before the submit, so both passes see blue.
  submit(device, (encoder) => {
    device.queue.writeBuffer(buffer, 0, new Float32Array([1, 0, 0, 1]));
    shade(encoder);
    device.queue.writeBuffer(buffer, 0, new Float32Array([0, 0, 1, 1]));
    shade(encoder);
  });
}

function fractionalCount({ device }) {
  const { buffer, shade } = createLight(device, 'sparks');
  device.queue.writeBuffer(buffer, 0, new Float32Array([1, 1, 1, 1]));
  submit(device, (encoder) => shade(encoder, 1000 / 64));
}

function invisibleDraw({ device, scene }) {
  const module = device.createShaderModule({ label: 'marker', code: MARKER });
  const pipeline = device.createRenderPipeline({
    label: 'marker',
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format: navigator.gpu.getPreferredCanvasFormat() }] },
    // The marker's corners run clockwise, so it faces away.
    primitive: { cullMode: 'back' },
    depthStencil: { format: 'depth24plus', depthWriteEnabled: false, depthCompare: 'always' },
    multisample: { count: 4 },
  });
  scene.setOverlay((pass) => {
    pass.setPipeline(pipeline);
    pass.draw(3);
  });
  return 'A yellow marker should be above the field now. In the panel, press “Why is nothing drawn?”.';
}

export const title = 'Mistakes that raise no error';
export const mistakes = [
  { id: 'data-wrong-type', label: 'Float in a u32', run: floatInInteger },
  { id: 'data-not-finite', label: 'NaN in a uniform', run: notFinite },
  { id: 'rewritten-before-submit', label: 'Uniform rewritten before the submit', run: rewrittenBeforeSubmit },
  { id: 'fractional-count', label: 'Fractional workgroup count', run: fractionalCount },
  { id: 'invisible-draw', label: 'Draw that leaves nothing', run: invisibleDraw },
];
