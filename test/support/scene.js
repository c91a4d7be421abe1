/** A page's code for "Why is nothing drawn?". It needs `device`, and also runs in a worker. */

/** One line. `frame(draw)` renders to a canvas with back faces culled; of the six vertices, the last three face away. */
export const SCENE = `
  const canvas = new OffscreenCanvas(16, 16);
  const context = canvas.getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const module = device.createShaderModule({ code:
    '@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {' +
    '  return vec4f(array(vec2f(-1, -1), vec2f(1, -1), vec2f(0, 1), vec2f(-1, -1), vec2f(0, 1), vec2f(1, -1))[i], 0.5, 1); }' +
    '@fragment fn fs() -> @location(0) vec4f { return vec4f(1); }' });
  const pipeline = device.createRenderPipeline({
    layout: 'auto', vertex: { module }, primitive: { cullMode: 'back' }, fragment: { module, targets: [{ format }] } });
  const frame = (draw) => {
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    draw(pass);
    pass.end();
    device.queue.submit([encoder.finish()]);
  };
  const loop = (draw) => (frame(draw), setTimeout(() => loop(draw), 50));
`.replace(/\n */g, ' ');

export const VISIBLE = '(pass) => pass.draw(3)';
export const ONE_CULLED = '(pass) => { pass.draw(3); pass.draw(3, 1, 3); }';

/** One line. After it, the recorder that is running seems to later copies like one of a release that cannot examine. */
export const OLDER_RECORDER = `
  performance.addEventListener('webgpu-errors:find-recorder', ({ detail }) => {
    const { join } = detail;
    if (join) detail.join = (options) => ({ ...join(options), explain: undefined, cancelExplain: undefined });
  });
`.replace(/\n */g, ' ');
