const FOG = /* wgsl */ `struct Fog { color: vec3f, density: f32 }
@group(0) @binding(0) var<uniform> fog: Fog;

@fragment fn main(@location(0) distance: f32) -> @location(0) vec4f {
  let amount = 1 - exp(-distance * fog.densty);
  return vec4f(fog.color, amount);
}`;

const GRASS = /* wgsl */ `diagnostic(warning, derivative_uniformity);

@group(0) @binding(0) var blades: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;

@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
  if (uv.y > 0.5) {
    return textureSample(blades, linear, uv);
  }
  return vec4f(0);
}`;

async function wgslError({ device }) {
  await device.createShaderModule({ label: 'fog', code: FOG }).getCompilationInfo();
}

async function wgslWarning({ device }) {
  await device.createShaderModule({ label: 'grass', code: GRASS }).getCompilationInfo();
}

export const title = 'Shaders';
export const mistakes = [
  { id: 'wgsl-error', label: 'WGSL error', run: wgslError },
  { id: 'wgsl-warning', label: 'WGSL warning', run: wgslWarning },
];
