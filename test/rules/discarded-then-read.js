import { passCase } from '../support/pass-programs';

const CANVAS =
  "const context = canvas.getContext('webgpu'); const format = navigator.gpu.getPreferredCanvasFormat(); context.configure({ device, format });";

export const valid = [
  passCase(
    'samples that are discarded once they are resolved',
    "first(colour(samples, 'clear', 'discard', { resolveTarget: picture.createView() }), smooth()); second(colour(other), sampling(picture));",
  ),
  passCase(
    'depth that each frame clears and discards',
    "for (let i = 0; i < 2; i++) { first({ ...colour(picture), ...depth('clear', 'discard') }, tested()); await nextFrame(); }",
  ),
  passCase(
    'discarded depth that is loaded and not tested',
    "first({ ...colour(picture), ...depth('clear', 'discard') }, tested()); second({ ...colour(picture, 'load'), ...depth('load') }, tested('always', false));",
  ),
  passCase(
    'a discard of nothing but zeros',
    "first(colour(picture, 'clear', 'discard')); second(colour(picture, 'load'), shape());",
  ),
  passCase(
    'a pass that starts from the zeros of its own discard',
    "for (let i = 0; i < 2; i++) { first({ ...colour(picture), ...depth('load', 'discard') }, tested('greater')); await nextFrame(); }",
  ),
  passCase(
    'a texture that is written again first',
    "first(colour(picture, 'clear', 'discard'), shape()); encoder.copyTextureToTexture({ texture: other }, { texture: picture }, [8, 8]); second(colour(other), sampling(picture));",
  ),
  passCase(
    'another layer',
    `const layers = kit.target(device, { size: [8, 8, 2] });
    const layer = (baseArrayLayer) => ({ createView: () => layers.createView({ dimension: '2d', baseArrayLayer }) });
    first(colour(layer(0), 'clear', 'discard'), shape()); second(colour(layer(1), 'load'), shape());`,
  ),
];

const by = (reader, message) => ({ at: 'first', message, related: [['read by', reader]] });

export const invalid = [
  passCase(
    'a texture that is sampled',
    "first(colour(picture, 'clear', 'discard'), shape()); second(colour(other), sampling(picture));",
    by('kit', /^This pass discards the colour in the texture "picture", but a shader reads it afterwards/),
  ),
  passCase(
    'a texture that is copied in the next frame',
    "first(colour(picture, 'clear', 'discard', { clearValue: [1, 0, 0, 1] })); await nextFrame();\nencoder.copyTextureToTexture({ texture: picture }, { texture: other }, [8, 8]); // copy",
    by('copy', /a copy reads/),
  ),
  passCase(
    'samples that a second pass loads',
    "const resolveTarget = picture.createView(); first(colour(samples, 'clear', 'discard', { resolveTarget }), smooth()); second(colour(samples, 'load', 'discard', { resolveTarget }), smooth());",
    by('second', /a later pass loads/),
  ),
  passCase(
    'depth that a second pass tests against',
    "first({ ...colour(picture), ...depth('clear', 'discard') }, tested()); second({ ...colour(picture, 'load'), ...depth('load') }, tested());",
    by('second', /the depth in a texture/),
  ),
  passCase(
    "the canvas's texture",
    `${CANVAS} first(colour(context.getCurrentTexture(), 'clear', 'discard'), shape({ format }));`,
    { at: 'first', message: /so the canvas shows nothing of it/ },
  ),
];
