const SIDE = 13;

const SHADER = /* wgsl */ `
struct Frame { time: f32, aspect: f32 }
@group(0) @binding(0) var<uniform> frame: Frame;

struct Vertex { @builtin(position) position: vec4f, @location(0) color: vec3f }

fn turn(point: vec2f, angle: f32) -> vec2f {
  return mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle)) * point;
}

@vertex fn vertex(@location(0) corner: vec3f, @location(1) normal: vec3f, @builtin(instance_index) index: u32) -> Vertex {
  let cell = vec2f(f32(index % ${SIDE}), f32(index / ${SIDE})) - ${(SIDE - 1) / 2};
  let wave = 0.5 + 0.5 * cos(length(cell) * 0.85 - frame.time * 1.4);
  let height = 0.4 + wave * 3.4 / (1 + length(cell) * 0.16);

  let spin = 0.6 + frame.time * 0.12;
  let ground = turn(cell + corner.xz * 0.42, spin);
  let tilted = turn(vec2f(ground.y, (corner.y * 0.5 + 0.5) * height), 0.6);
  let depth = tilted.x + 27;
  let position = vec4f(ground.x * 3.7 / frame.aspect, (tilted.y + 0.2) * 3.7, depth - 1, depth);

  let facing = turn(normal.xz, spin);
  let light = 0.5 + 0.5 * dot(vec3f(facing.x, normal.y, facing.y), normalize(vec3f(-0.5, 1, -0.3)));
  let tint = mix(vec3f(0.2, 0.36, 0.95), vec3f(1, 0.52, 0.5), wave);
  return Vertex(position, tint * light * (0.75 + 0.35 * corner.y));
}

@fragment fn fragment(in: Vertex) -> @location(0) vec4f {
  return vec4f(in.color, 1);
}`;

/** A cube's six faces: four corners each, as position and normal. */
function cube() {
  const vertices = [];
  const indices = [];
  for (let face = 0; face < 6; face++) {
    const side = face < 3 ? 1 : -1;
    const onAxis = (vector) => [0, 1, 2].map((axis) => vector[(axis + face) % 3]);
    for (const u of [-1, 1]) for (const v of [-1, 1]) vertices.push(...onAxis([side, u, v]), ...onAxis([side, 0, 0]));
    indices.push(...[0, 1, 2, 2, 1, 3].map((corner) => face * 4 + corner));
  }
  return { vertices: new Float32Array(vertices), indices: new Uint16Array(indices) };
}

function upload(device, label, usage, data) {
  const buffer = device.createBuffer({ label, size: data.byteLength, usage: usage | GPUBufferUsage.COPY_DST });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

export function createScene(device, canvas) {
  const format = navigator.gpu.getPreferredCanvasFormat();
  const context = canvas.getContext('webgpu');
  context.configure({ device, format });

  const mesh = cube();
  const vertices = upload(device, 'column.vertices', GPUBufferUsage.VERTEX, mesh.vertices);
  const indices = upload(device, 'column.indices', GPUBufferUsage.INDEX, mesh.indices);
  const uniforms = upload(device, 'frame uniforms', GPUBufferUsage.UNIFORM, new Float32Array(4));

  const module = device.createShaderModule({ label: 'columns', code: SHADER });
  const attributes = [
    { shaderLocation: 0, offset: 0, format: 'float32x3' },
    { shaderLocation: 1, offset: 12, format: 'float32x3' },
  ];
  const pipeline = device.createRenderPipeline({
    label: 'columns',
    layout: 'auto',
    vertex: { module, buffers: [{ arrayStride: 24, attributes }] },
    fragment: { module, targets: [{ format }] },
    depthStencil: { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'less' },
    multisample: { count: 4 },
  });
  const bindGroup = device.createBindGroup({
    label: 'frame',
    layout: pipeline.getBindGroupLayout(0),
    entries: [{ binding: 0, resource: { buffer: uniforms } }],
  });

  const target = { size: [canvas.width, canvas.height], sampleCount: 4, usage: GPUTextureUsage.RENDER_ATTACHMENT };
  const color = device.createTexture({ label: 'color', format, ...target }).createView();
  const depth = device.createTexture({ label: 'depth', format: 'depth24plus', ...target }).createView();

  /** Adds commands to the pass of every frame. */
  let overlay;

  /** `extra` adds commands to the pass, after the scene's own. */
  function render(extra) {
    device.queue.writeBuffer(uniforms, 0, new Float32Array([performance.now() / 1000, canvas.width / canvas.height]));
    const encoder = device.createCommandEncoder({ label: 'frame' });
    encoder.pushDebugGroup('scene');
    const pass = encoder.beginRenderPass({
      label: 'main',
      colorAttachments: [
        {
          view: color,
          resolveTarget: context.getCurrentTexture().createView(),
          clearValue: [0.08, 0.1, 0.19, 1],
          loadOp: 'clear',
          storeOp: 'discard',
        },
      ],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.setVertexBuffer(0, vertices);
    pass.setIndexBuffer(indices, 'uint16');
    pass.drawIndexed(mesh.indices.length, SIDE * SIDE);
    extra?.(pass);
    overlay?.(pass);
    pass.end();
    encoder.popDebugGroup();
    device.queue.submit([encoder.finish({ label: 'frame' })]);
  }

  return { render, setOverlay: (draw) => (overlay = draw) };
}
