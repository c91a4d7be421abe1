import { passCase } from '../support/pass-programs';

export const valid = [
  passCase('a second pass that loads', "first(colour(picture), shape()); second(colour(picture, 'load'), shape());"),
  passCase('a first pass that only clears', 'first(colour(picture)); second(colour(picture), shape());'),
  passCase(
    'a result that is sampled in between',
    'first(colour(picture), shape()); first(colour(other), sampling(picture)); second(colour(picture), shape());',
  ),
  passCase(
    'a result that is copied in between',
    'first(colour(picture), shape()); encoder.copyTextureToTexture({ texture: picture }, { texture: other }, [8, 8]); second(colour(picture), shape());',
  ),
  passCase(
    'a clear in the next frame',
    'first(colour(picture), shape()); await nextFrame(); second(colour(picture), shape());',
  ),
  passCase(
    'the very same draws again',
    'const same = shape(); first(colour(picture), same); second(colour(picture), same);',
  ),
  passCase(
    'a pass that lays down depth for the same meshes',
    "first({ ...colour(picture), ...depth('clear') }, tested()); second({ ...colour(picture), ...depth('load') }, tested('equal', false));",
  ),
  passCase(
    'depth that is cleared, to draw on top',
    "first({ ...colour(picture), ...depth('clear') }, tested()); second({ ...colour(picture, 'load'), ...depth('clear') }, tested());",
  ),
  passCase(
    'samples that are resolved into two textures',
    'for (const to of [picture, other]) first(colour(samples, "clear", "store", { resolveTarget: to.createView() }), smooth());',
  ),
  passCase(
    'a pass that is there for what its shader writes',
    `const code = '@group(0) @binding(0) var<storage, read_write> n: u32;' + kit.TRIANGLE.replace('return vec4f(1)', 'n = 1; return vec4f(1)');
    first(colour(picture), kit.program(device, code, [kit.buffer(device, 'STORAGE')])); second(colour(picture), shape());`,
  ),
  passCase(
    'a picture that is drawn anew after an await',
    'first(colour(picture), shape()); submit(); await null; second(colour(picture), shape());',
  ),
];

const lost = (message, rest) => ({ at: 'second', message, related: [['drawn to by', 'first']], ...rest });

export const invalid = [
  passCase(
    'a pass for each object',
    'first(colour(picture), shape(), shape()); second(colour(picture), shape());',
    lost(/^This pass clears the texture "picture". An earlier pass has just drawn to.*Those 2 draws are lost/),
  ),
  passCase(
    'the same with multisampling',
    'const resolveTarget = picture.createView(); first(colour(samples, "clear", "discard", { resolveTarget }), smooth()); second(colour(samples, "clear", "discard", { resolveTarget }), smooth());',
    lost(/That draw is lost/),
  ),
  passCase(
    'a submit for each object',
    'first(colour(picture), shape()); submit(); second(colour(picture), shape());',
    lost(/no command has read it/, { severity: 'info' }),
  ),
  passCase(
    'a shadow map that each light clears',
    `const caster = () => shape({ fragment: undefined, depthStencil: { format: 'depth24plus', depthCompare: 'less', depthWriteEnabled: true } });
    first({ colorAttachments: [], ...depth('clear') }, caster()); second({ colorAttachments: [], ...depth('clear') }, caster());`,
    lost(/clears the depth in a texture/),
  ),
  passCase(
    'the same draw with other data, in a submit for each',
    `const uniforms = kit.buffer(device, 'UNIFORM COPY_DST');
    const same = kit.program(device, '@group(0) @binding(0) var<uniform> u: vec4f;' + kit.TRIANGLE.replace('vec4f(1)', 'u'), [uniforms]);
    for (const begin of [first, second]) { device.queue.writeBuffer(uniforms, 0, new Float32Array([begin === first])); begin(colour(picture), same); submit(); }`,
    lost(/That draw is lost/, { severity: 'info' }),
  ),
  passCase(
    "a kernel's picture under an overlay",
    `const image = kit.target(device, { usage: usage | GPUTextureUsage.STORAGE_BINDING });
    const code = '@group(0) @binding(0) var t: texture_storage_2d<rgba8unorm, write>; @compute @workgroup_size(1) fn main() { textureStore(t, vec2u(), vec4f(1)); }';
    const pass = kit.program(device, code, [image.createView()])(encoder.beginComputePass());
    pass.dispatchWorkgroups(1); // dispatch
    pass.end();
    second(colour(image), shape());`,
    lost(/A dispatch has just written/, { related: [['written by', 'dispatch']] }),
  ),
];
