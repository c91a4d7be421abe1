/** The start of the programs for the rules about attachments. `first` and `second` begin passes, each on its own line. */
export const PASSES = `
  const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
  const usage = RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC | COPY_DST;
  const [picture, other] = [kit.target(device, { usage, label: 'picture' }), kit.target(device, { usage })];
  const [samples, depths] = [kit.target(device, { sampleCount: 4 }), kit.target(device, { format: 'depth24plus' })];
  const colour = (texture, loadOp = 'clear', storeOp = 'store', rest = {}) => ({ colorAttachments: [{ view: texture.createView(), loadOp, storeOp, ...rest }] });
  const depth = (depthLoadOp, depthStoreOp = 'store', depthClearValue = 1) => ({ depthStencilAttachment: { view: depths.createView(), depthLoadOp, depthStoreOp, depthClearValue } });
  const shape = (options) => kit.program(device, kit.TRIANGLE, [], options);
  const tested = (depthCompare = 'less', depthWriteEnabled = true) => shape({ depthStencil: { format: 'depth24plus', depthCompare, depthWriteEnabled } });
  const smooth = () => shape({ multisample: { count: 4 } });
  const sampling = (texture) => kit.program(device, '@group(0) @binding(0) var t: texture_2d<f32>;' + kit.TRIANGLE.replace('vec4f(1)', 'textureLoad(t, vec2u(), 0)'), [texture.createView()]);
  let encoder = device.createCommandEncoder();
  const first = (descriptor, ...programs) => kit.paint(encoder.beginRenderPass(descriptor), ...programs); // first
  const second = (descriptor, ...programs) => kit.paint(encoder.beginRenderPass(descriptor), ...programs); // second
  const submit = () => { device.queue.submit([encoder.finish()]); encoder = device.createCommandEncoder(); };
  const nextFrame = () => (submit(), kit.endFrame());
`;

export const passCase = (name, code, advice) => ({
  name,
  code: `${PASSES}${code}\nsubmit();`,
  ...(advice && { advice: [advice] }),
});
