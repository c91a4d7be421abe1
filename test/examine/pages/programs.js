/**
 * Each program ends with one frame, which is examined from the call of `examine` on, or else from the start. A line marked
 * `<- reason: words` must have a problem with that reason and those words, and one marked `<- skipped: words` must be
 * listed as not examined. Every other draw leaves something, and must not be mentioned.
 */
import { blendBoth, depthAt, OVER } from './scene.js';

const CW = 'vec4f(-p.x, p.y, 0.5, 1)';
const BACK = { cullMode: 'back' };
const LOAD = { depthLoadOp: 'load' };
const LOAD_BOTH = { depthLoadOp: 'load', stencilLoadOp: 'load' };
const UNIFORM = '@group(0) @binding(0) var<uniform> u: vec4f;';
const POSITIONS = [{ arrayStride: 16, attributes: [{ shaderLocation: 0, offset: 0, format: 'float32x4' }] }];
const FROM_BUFFER = { input: '@location(0) v: vec4f', at: 'v', buffers: POSITIONS };
const corners = (z) => new Float32Array([-0.5, -0.5, z, 1, 0.5, -0.5, z, 1, -0.5, 0.5, z, 1, 0.5, 0.5, z, 1]);

export const programs = {
  'culling and the scissor rectangle'(s) {
    const pass = s.pass();
    s.use(pass, { primitive: BACK }).draw(6);
    s.use(pass, { at: CW, primitive: { ...BACK, frontFace: 'cw' } }).draw(6);
    s.use(pass, { at: CW, primitive: BACK }).draw(6, 6); // <- culled: all 12 triangles face away, and cullMode is 'back'
    pass.draw(3); // <- culled: its triangle faces away
    s.use(pass, { primitive: { cullMode: 'front' } }).draw(6); // <- culled: face the viewer, and cullMode is 'front'
    s.use(pass, { at: 'vec4f(select(-p.x, p.x + 9, n > 0), p.y, 0.5, 1)', primitive: BACK });
    pass.draw(6, 2); // <- culled: of its 4 triangles, all that are in view face away
    s.use(pass, { at: CW, primitive: { ...BACK, topology: 'line-list' } }).draw(6);
    s.use(pass).setScissorRect(0, 0, 5, 5);
    pass.draw(6);
    pass.setScissorRect(0, 0, 4, 3);
    pass.draw(6); // <- scissor: which is 4×3 at (0, 0), while it lies within about (4, 4) to (12, 12)
    pass.setViewport(0, 0, 4, 4, 0, 1);
    pass.draw(6);
    pass.setScissorRect(2, 2, 0, 8);
    pass.draw(6); // <- scissor: is 0×8 at (2, 2), which has no area
    s.submit(pass);
  },

  clipping(s) {
    const pass = s.pass();
    s.use(pass, { at: 'vec4f(p * 2, p.x * 1.4 - 0.9, 2)' }).draw(6); // <- clipped: z is between -0.8 and -0.1 after the division by w, and WebGPU clips below 0
    s.use(pass, { at: depthAt('p.x') }).draw(6);
    s.use(pass, { at: depthAt(0) }).draw(6);
    s.use(pass, { at: depthAt(1) }).draw(6);
    s.use(pass, { at: depthAt(1.0001) }).draw(6); // <- clipped: z is just above 1
    s.use(pass, { at: 'vec4f(p * 200 + 300, 0, 1)' }).draw(6); // <- clipped: x is between 200 and 400, and WebGPU clips above 1
    s.use(pass, { at: 'vec4f(p * 200, 0, 1)' }).draw(6);
    s.use(pass, { at: 'vec4f(p.x, p.y - 3, 0, 1)' }).draw(6); // <- clipped: y is between -3.5 and -2.5, and WebGPU clips below -1
    s.use(pass, { at: 'vec4f(p, -1, -2)' }).draw(6); // <- clipped: w is -2 for every vertex
    s.use(pass, { at: 'vec4f(p.x + f32(n) * 8 - 4, p.y, 0, 1)' }).draw(6, 2); // <- clipped: every vertex is outside the view
    const nan = s.buffer('UNIFORM', new Float32Array([NaN, 0, 0, 0]));
    s.use(pass, { declare: UNIFORM, bind: [nan], at: 'vec4f(p * u.x, 0, 1)' }).draw(6); // <- clipped: every vertex is NaN or infinite
    s.use(pass, { declare: UNIFORM, bind: [nan], at: 'vec4f(p, 0, 1) * u.y' }).draw(6); // <- clipped: w is 0 for every vertex
    s.submit(pass);
  },

  'draws without area'(s) {
    const pass = s.use(s.pass());
    pass.draw(0); // <- degenerate: vertexCount is 0
    pass.draw(6, 0); // <- degenerate: instanceCount is 0
    pass.draw(2); // <- degenerate: vertexCount is 2, and topology 'triangle-list' needs 3
    s.use(pass, { primitive: { topology: 'line-list' } }).draw(2);
    s.use(pass, { primitive: { topology: 'point-list' }, at: 'vec4f(0.1, 0.1, 0, 1)' }).draw(1);
    s.use(pass, { at: 'vec4f(0.25, 0, 0, 1)' }).draw(6); // <- degenerate: every vertex is at about (0.25, 0)
    s.use(pass, { at: 'vec4f(p.x, 0, 0, 1)' }).draw(6); // <- degenerate: every vertex has a y of about 0
    s.use(pass, { at: 'vec4f(p.xx, 0, 1)' }).draw(6); // <- degenerate: has no area
    s.use(pass, { at: 'vec4f(p / 32, 0, 1)' }).draw(6); // <- degenerate: it spans about 0.25×0.25 pixels
    s.use(pass, { at: 'vec4f(p / 32 + 1.0 / 16, 0, 1)' }).draw(6);
    s.use(pass).setViewport(0, 0, 0, 16, 0, 1);
    pass.draw(6); // <- degenerate: the viewport is 0×16 at (0, 0)
    s.submit(pass);
  },

  'indexed, instanced and indirect draws'(s) {
    const pass = s.use(s.pass(), FROM_BUFFER);
    pass.setVertexBuffer(0, s.buffer('VERTEX', new Float32Array([...corners(0.5), ...corners(-0.5)])));
    pass.setIndexBuffer(s.buffer('INDEX', new Uint16Array([0, 1, 2, 0, 0, 1, 4, 5, 6, 0xffff, 5, 6, 7, 0])), 'uint16');
    pass.drawIndexed(3);
    pass.drawIndexed(3, 1, 3); // <- degenerate: cover no sample
    pass.drawIndexed(3, 1, 0, 4); // <- clipped: z is -0.5
    const numbers = new Uint32Array([3, 1, 0, 0, 0, 3, 0, 0, 0, 0, 3, 1, 6, 0, 0]);
    const [hidden, readable] = [s.buffer('INDIRECT', numbers), s.buffer('INDIRECT COPY_SRC', numbers)];
    pass.drawIndirect(hidden, 0);
    pass.drawIndexedIndirect(hidden, 0);
    pass.drawIndirect(hidden, 20); // <- degenerate: the indirect arguments at offset 20 draw no vertices
    pass.drawIndexedIndirect(readable, 20); // <- degenerate: instanceCount is 0 in the indirect buffer at offset 20
    pass.drawIndexedIndirect(hidden, 40); // <- clipped: z is -0.5
    s.use(pass, { ...FROM_BUFFER, primitive: { topology: 'triangle-strip', stripIndexFormat: 'uint16' } });
    pass.drawIndexed(7, 1, 6); // <- clipped: z is -0.5,
    s.use(pass, { at: depthAt('f32(n) - 99') }).draw(6, 100);
    pass.draw(6, 1, 0, 99);
    pass.draw(6, 99); // <- clipped: z is between -99 and -1
    s.submit(pass);
  },

  'the depth test'(s) {
    const depth = s.texture('depth24plus');
    let pass = s.pass({ depth });
    s.use(pass, { at: depthAt(1), compare: 'less' }).draw(6); // <- depth: at exactly the stored depth
    s.use(pass, { at: depthAt(0.7), compare: 'less', write: true }).draw(6);
    s.use(pass, { at: depthAt(0.3), compare: 'less', write: true }).draw(6);
    s.use(pass, { compare: 'less' }).draw(6); // <- depth: its depth is about 0.5, and the depth was cleared to 1, then drawn to by 2 earlier draws
    s.use(pass, { compare: 'greater' }).draw(6);
    s.use(pass, { compare: 'never' }).draw(6); // <- depth: depthCompare is 'never'
    s.use(pass, { compare: 'less', output: ['@builtin(frag_depth) z: f32', '0.1'] }).draw(6);
    s.use(pass, { at: depthAt(0.1), compare: 'less', output: ['@builtin(frag_depth) z: f32', '0.9'] });
    pass.draw(6); // <- depth: its depth comes from frag_depth
    s.use(pass, { compare: 'less' }).setViewport(0, 0, 16, 16, 0, 0.2);
    pass.draw(6);
    s.submit(pass);

    pass = s.pass({ depth, depthOps: { depthLoadOp: undefined, depthStoreOp: undefined, depthReadOnly: true } });
    s.use(pass, { compare: 'less' }).draw(6); // <- depth: 2 draws before this pass
    s.use(pass, { at: depthAt(0.2), compare: 'less' }).draw(6);
    pass.end();
    s.pass({ depth, depthOps: { depthStoreOp: 'discard' } }).end();
    pass = s.pass({ depth, depthOps: LOAD });
    s.use(pass, { compare: 'less' }).draw(6); // <- depth: an earlier pass has depthStoreOp 'discard'
    pass.end();
    pass = s.pass({ depth, depthOps: { depthClearValue: 0 } });
    s.use(pass, { compare: 'less' }).draw(6); // <- depth: the depth was cleared to 0
    s.submit(pass);
  },

  'draws that write only depth or stencil'(s) {
    const shadows = s.texture('depth16unorm', { size: [16, 16, 2] });
    let pass = s.pass({ colour: null, depth: shadows, layer: 0 });
    s.use(pass, { at: depthAt(0.1), compare: 'less', write: true }).draw(6);
    s.use(pass, { at: depthAt(-1), compare: 'less', write: true }).draw(6); // <- clipped: z is -1
    s.use(pass, { at: depthAt(0), compare: 'less' }).draw(6); // <- masked: its pipeline has no colour target
    pass.end();
    pass = s.pass({ colour: null, depth: shadows, layer: 1 });
    s.use(pass, { compare: 'less', write: true, body: 'if pixel.x < 8 { discard; }' }).draw(6);
    pass.end();

    const occlusionQuerySet = s.device.createQuerySet({ type: 'occlusion', count: 1 });
    pass = s.pass({ depth: s.texture('depth24plus-stencil8'), occlusionQuerySet });
    const target = { writeMask: 0 };
    s.use(pass, { target, at: depthAt(0.2), write: true }).draw(6);
    s.use(pass, { target, stencil: { passOp: 'invert' } }).draw(6);
    s.use(pass, { target, compare: 'less', stencil: { depthFailOp: 'invert' } }).draw(6);
    s.use(pass, { target, stencil: { compare: 'never', failOp: 'invert' } }).draw(6);
    s.use(pass, { target, stencil: { passOp: 'invert' }, depthStencil: { stencilWriteMask: 0 } }).draw(6); // <- masked: writeMask is 0
    pass.beginOcclusionQuery(0);
    s.use(pass, { target, compare: 'less' }).draw(6);
    pass.endOcclusionQuery();
    s.submit(pass);
  },

  'the stencil test'(s) {
    const depth = s.texture('stencil8');
    let pass = s.pass({ depth });
    pass.setStencilReference(3);
    s.use(pass, { stencil: { passOp: 'replace' } }).draw(6);
    s.use(pass, { stencil: { compare: 'equal' } }).draw(6);
    pass.setStencilReference(2);
    pass.draw(6); // <- stencil: compare is 'equal', the reference is 2, and the stencil was cleared to 0, then drawn to by 1 earlier draw
    s.use(pass, { stencil: { compare: 'equal' }, depthStencil: { stencilReadMask: 2 } }).draw(6);
    pass.end();
    pass = s.pass({ depth, depthOps: { stencilLoadOp: 'load' } });
    s.use(pass, { stencil: { compare: 'equal' } }).draw(6); // <- stencil: the reference is 0 (never set in this pass)
    s.submit(pass);
  },

  async 'depth and stencil from before the frame'(s, examine) {
    const formats = [['depth24plus-stencil8', 1], ['depth24plus-stencil8', 4], ['depth32float', 1], ['depth16unorm', 1]];
    const targets = formats.map(([format, sampleCount]) => ({ depth: s.texture(format, { sampleCount }), colour: s.texture(undefined, { sampleCount }) }));
    for (const target of targets) {
      const pass = s.pass(target);
      const stencil = target.depth.format.includes('stencil') && { passOp: 'replace' };
      pass.setStencilReference(0xa5);
      s.use(pass, { at: depthAt(0.3), write: true, stencil }).draw(6);
      pass.end();
    }
    await s.endFrame();
    examine();
    for (const target of targets) {
      const hasStencil = target.depth.format.includes('stencil');
      const pass = s.pass({ ...target, depthOps: hasStencil ? LOAD_BOTH : LOAD });
      s.use(pass, { at: depthAt(0.3), compare: 'equal' }).draw(6);
      s.use(pass, { at: depthAt(0.3), compare: 'not-equal' }).draw(6); // <- depth ×4: is loaded with what the texture held before
      s.use(pass, { at: depthAt(0.2), compare: 'less', write: true }).draw(6);
      s.use(pass, { at: depthAt(0.25), compare: 'less' }).draw(6); // <- depth ×4: then drawn to by 1 earlier draw
      pass.setStencilReference(0xa5);
      if (hasStencil) s.use(pass, { stencil: { compare: 'equal' } }).draw(6);
      if (hasStencil) s.use(pass, { stencil: { compare: 'not-equal' } }).draw(6); // <- stencil ×2: the reference is 165
      pass.end();
    }
    const pass = s.pass({ depth: s.texture('depth24plus'), depthOps: LOAD });
    s.use(pass, { compare: 'less', write: true }).draw(6); // <- depth: is loaded with what the texture held before
    s.submit(pass);
  },

  'depth that a copy has brought'(s) {
    const [texture, read, written] = ['COPY_SRC', 'COPY_DST', 'COPY_DST'].map((usage) => s.texture('depth32float', { usage: GPUTextureUsage[usage] }));
    s.pass({ depth: texture, depthOps: { depthClearValue: 0.25 } }).end();
    for (const depth of [read, written]) {
      s.pass({ depth }).end();
      s.encoder.copyTextureToTexture({ texture }, { texture: depth }, [16, 16]);
    }
    let pass = s.pass({ depth: read, depthOps: LOAD });
    s.use(pass, { compare: 'greater' }).draw(6);
    s.use(pass, { compare: 'less' }).draw(6); // <- depth: is loaded
    pass.end();
    pass = s.pass({ depth: written, depthOps: LOAD });
    s.use(pass, { compare: 'less', write: true }).draw(6); // <- skipped: exist only during its submit
    s.submit(pass);
  },

  'a pass that reads the storage which an earlier one writes, with layouts of their own'(s) {
    const z = s.buffer('STORAGE', new Float32Array([0.5]));
    const layoutFor = (type, visibility) => {
      const bindGroupLayouts = [s.device.createBindGroupLayout({ entries: [{ binding: 0, visibility, buffer: { type } }] })];
      return s.device.createPipelineLayout({ bindGroupLayouts });
    };
    const writes = { layout: layoutFor('storage', GPUShaderStage.FRAGMENT), declare: '@group(0) @binding(0) var<storage, read_write> z: f32;' };
    const reads = { layout: layoutFor('read-only-storage', GPUShaderStage.VERTEX), declare: '@group(0) @binding(0) var<storage> z: f32;' };
    s.compute(z, 'f32', 'data[0] = 0.25;');
    let pass = s.pass();
    s.use(pass, { ...writes, bind: [z], body: 'z = 3;' }).draw(6);
    s.use(pass, { ...reads, bind: [s.buffer('STORAGE', new Float32Array([-1]))], at: depthAt('z') }).draw(6); // <- clipped: z is -1
    pass.end();
    s.use((pass = s.pass()), { ...reads, bind: [z], at: depthAt('z') }).draw(6); // <- clipped: z is 3
    s.submit(pass);
  },

  discarding(s) {
    const pass = s.pass({ depth: s.texture('depth32float') });
    const declare = `/* fn fs() { /* discard; */ } */ fn cut(a: f32) { if a < 100 { discard; } } // discard`;
    s.use(pass, { declare, at: depthAt(0.1), body: 'cut(pixel.x);', write: true }).draw(6); // <- discarded: discard is on line 2 of the WGSL
    s.use(pass, { declare, body: 'cut(pixel.x * 10);', compare: 'less', write: true }).draw(6);
    s.use(pass, { at: depthAt(0.7), compare: 'less' }).draw(6);
    const constants = { cutoff: 99 };
    const cutoff = { declare: 'override cutoff = 0.0;', body: 'if pixel.x < cutoff { discard; }' };
    s.use(pass, cutoff).draw(6);
    s.use(pass, { ...cutoff, constants }).draw(6); // <- discarded: every fragment
    s.use(pass, { ...cutoff, constants, output: ['@builtin(frag_depth) z: f32', '0.1'], compare: 'less' }).draw(6); // <- discarded: every fragment
    s.submit(pass);
  },

  'write masks and blending'(s) {
    let pass = s.pass();
    const over = { target: { blend: blendBoth(OVER) } };
    const add = { target: { blend: blendBoth({ srcFactor: 'one', dstFactor: 'one' }) } };
    const premultiplied = { target: { blend: blendBoth({ srcFactor: 'one', dstFactor: 'one-minus-src-alpha' }) } };
    s.use(pass, { target: { writeMask: 0 } }).draw(6); // <- masked: writeMask is 0
    s.use(pass, { target: { writeMask: GPUColorWrite.ALPHA } }).draw(6);
    s.use(pass, { target: { blend: blendBoth({ srcFactor: 'zero', dstFactor: 'one' }) } }).draw(6); // <- masked: srcFactor 'zero' and dstFactor 'one'
    s.use(pass, { ...over, colour: 'vec4f(1, 1, 1, 0)' }).draw(6); // <- masked: every fragment has an alpha of 0
    s.use(pass, { ...over, colour: 'vec4f(1, 1, 1, step(11, pixel.x))' }).draw(6);
    s.use(pass, { ...over, colour: 'vec4f(0, 0, 0, 0.5)' }).draw(6);
    s.use(pass, { colour: 'vec4f(0)' }).draw(6);
    s.use(pass, { ...premultiplied, colour: 'vec4f(1, 1, 1, 0)' }).draw(6);
    s.use(pass, { ...add, colour: 'vec4f(0)' }).draw(6); // <- masked: for every colour that the fragment shader returns
    s.use(pass, { target: { blend: { color: OVER, alpha: {} } }, colour: 'vec4f(1, 1, 1, 0)' }).draw(6);
    s.use(pass, { target: { blend: blendBoth({ srcFactor: 'constant', dstFactor: 'one-minus-constant' }) } });
    pass.setBlendConstant([0, 0.5, 0, 0]);
    pass.draw(6);
    pass.setBlendConstant({ r: 0, g: 0, b: 0, a: 0 });
    pass.draw(6); // <- masked: the blend constant is (0, 0, 0, 0)
    pass.end();

    pass = s.pass({ colour: [s.texture(), s.texture('r8unorm')], depth: s.texture('depth24plus') });
    const output = ['@location(1) second: f32', '1'];
    s.use(pass, { output, targets: [{ writeMask: 0 }] }).draw(6);
    s.use(pass, { output, targets: [{ writeMask: 0 }, { writeMask: GPUColorWrite.GREEN }] }).draw(6); // <- masked: no channel of the target's format
    s.use(pass, { output, colour: 'vec4f(0)', ...add }).draw(6);
    s.use(pass, { output, colour: 'vec4f(0)', targets: [over.target, { writeMask: 0 }], write: true }).draw(6); // <- masked: it only writes depth
    s.submit(pass);
  },

  multisampling(s) {
    const sampleCount = 4;
    const ops = { resolveTarget: s.texture().createView(), storeOp: 'discard' };
    const pass = s.pass({ colour: s.texture(undefined, { sampleCount }), ops, depth: s.texture('depth24plus', { sampleCount }) });
    const multisample = { alphaToCoverageEnabled: true };
    s.use(pass, { multisample, colour: 'vec4f(0)', at: depthAt(0.1), write: true }).draw(6); // <- masked: too low to cover a sample
    s.use(pass, { multisample, colour: 'vec4f(0.5)', at: depthAt(0.2), write: true }).draw(6);
    s.use(pass, { compare: 'less', write: true }).draw(6);
    s.use(pass, { compare: 'less', at: depthAt(0.6) }).draw(6); // <- depth: its depth is about 0.6
    s.use(pass, { multisample: { mask: 0x10 } }).draw(6); // <- masked: multisample.mask is 0x10, which turns off all 4 samples
    s.use(pass, { multisample: { mask: 0x2 } }).draw(6);
    s.use(pass, { output: ['@builtin(sample_mask) mask: u32', '0'] }).draw(6); // <- masked: returns a sample_mask
    // It covers a sample, but not the centre of any pixel.
    s.use(pass, { at: 'vec4f(p / 9, 0, 1)' }).draw(6);
    s.submit(pass);
  },

  async 'bundles and bind groups whose objects the page has dropped'(s, examine) {
    const target = { colour: s.texture(), depth: s.texture('depth24plus') };
    s.to(target);
    const bundle = s.bundleEncoder();
    const placed = (z) => ({ declare: UNIFORM, bind: [s.buffer('UNIFORM', new Float32Array([z, 0, 0, 0]))], at: depthAt('u.x') });
    s.use(bundle, { ...placed(0.5), compare: 'less', write: true }).draw(6); // <- depth: 1 of the 2 draws examined from this line
    s.use(bundle, placed(2)).draw(6); // <- clipped ×2: All 2 draws examined from this line leave nothing. In the first, z is 2
    const scissored = s.use(s.bundleEncoder(), FROM_BUFFER);
    scissored.setVertexBuffer(0, s.buffer('VERTEX', corners(0.5)));
    scissored.draw(3); // <- scissor: 1×1
    const bundles = [bundle.finish(), scissored.finish()];
    await globalThis.webgpuErrors.report();
    await globalThis.collectGarbage();
    examine();
    const pass = s.pass(target);
    pass.executeBundles([bundles[0], bundles[0]]);
    pass.setScissorRect(0, 0, 1, 1);
    pass.executeBundles([bundles[1]]);
    s.submit(pass);
  },

  'data that the same submit writes'(s) {
    const storage = { declare: '@group(0) @binding(0) var<storage> z: f32;', at: depthAt('z') };
    const [early, late, both] = [2, 0.5, 2].map((z) => s.buffer('STORAGE', new Float32Array([z])));
    const counts = s.buffer('STORAGE INDIRECT', new Uint32Array([6, 0, 0, 0, 6, 1, 0, 0]));
    let pass = s.pass();
    s.use(pass, { ...storage, bind: [late] }).draw(6);
    pass.end();
    s.compute(late, 'f32', 'data[0] = 2;');
    s.compute(early, 'f32', 'data[0] = 0.5;');
    s.compute(counts, 'u32', 'data[1] = 1; data[5] = 0;');
    s.compute(both, 'f32', 'data[0] = 0.5;');
    pass = s.pass({ depth: s.texture('depth24plus') });
    s.use(pass, { ...storage, bind: [early] }).drawIndirect(counts, 0);
    pass.drawIndirect(counts, 16); // <- degenerate: at offset 16
    s.use(pass, { ...storage, bind: [late] }).draw(6); // <- clipped: z is 2
    s.use(pass, { ...storage, bind: [both], write: true }).draw(6); // <- skipped: What its vertex stage reads may change
    s.use(pass, { compare: 'less' }).draw(6); // <- skipped: an earlier draw or pass that could not be examined
    s.use(pass, { compare: 'less', at: CW, primitive: BACK }).draw(6); // <- culled: face away
    pass.end();
    s.compute(both, 'f32', 'data[0] = 2;');
    s.submit();

    const uniform = s.buffer('UNIFORM', new Float32Array([0.5, 0, 0, 0]));
    const placed = { declare: UNIFORM, bind: [uniform], at: depthAt('u.x') };
    s.use((pass = s.pass()), placed).draw(6);
    s.submit(pass);
    s.device.queue.writeBuffer(uniform, 0, new Float32Array([3]));
    s.use((pass = s.pass()), placed).draw(6); // <- clipped: z is 3
    s.submit(pass);
    uniform.destroy();
  },

  'textures that the same submit draws to'(s) {
    const [a, b] = [0, 1].map(() => s.texture(undefined, { usage: GPUTextureUsage.TEXTURE_BINDING }));
    const read = (texture) => ({ declare: '@group(0) @binding(0) var t: texture_2d<f32>;', bind: [texture.createView()], colour: 'textureLoad(t, vec2u(8), 0)' });
    const cutOut = { body: 'if textureLoad(t, vec2u(8), 0).a < 0.5 { discard; }' };
    let pass = s.pass({ colour: a });
    s.use(pass).draw(6);
    pass.end();
    s.use((pass = s.pass({ colour: b })), read(a)).draw(6);
    s.use(pass, { ...read(a), ...cutOut }).draw(6); // <- skipped: What its fragment shader reads
    pass.end();
    s.use((pass = s.pass({ colour: a })), { ...read(b), ...cutOut }).draw(6);
    s.submit(pass);
  },

  'fragment shaders that write to storage'(s) {
    const counter = s.buffer('STORAGE', new Uint32Array(1));
    const counts = { declare: '@group(0) @binding(0) var<storage, read_write> c: atomic<u32>;', bind: [counter], body: 'atomicAdd(&c, 1);' };
    const discards = { ...counts, body: 'atomicAdd(&c, 1); discard;' };
    const pass = s.pass({ depth: s.texture('depth24plus') });
    s.use(pass, { ...counts, target: { writeMask: 0 } }).draw(6);
    s.use(pass, { ...discards, target: { writeMask: 0 } }).draw(6);
    s.use(pass, { ...counts, at: CW, primitive: BACK }).draw(6); // <- culled: leaves nothing
    s.use(pass, { ...counts, compare: 'greater' }).draw(6); // <- depth: its shader may still write to storage
    s.use(pass, discards).draw(6); // <- skipped: writes to storage
    s.submit(pass);
  },

  'shaders written in other ways'(s) {
    const code = `diagnostic(off, derivative_uniformity);
      fn saturate(x: f32) -> f32 { return x; }
      alias Place = vec4<f32>;
      struct In { @builtin(vertex_index) größe: u32 }
      struct Between { @location(0) @interpolate(flat, either) id: u32, @invariant @builtin(position) clip: Place, }
      @group(2) @binding((1 + 2)) var<uniform> z: f32;
      /* A comment */ @vertex // with @attributes(
      fn main(main: In, /* other: u32, */ ) -> Between {
        return Between(0, Place(f32(main.größe & 1), f32(main.größe >> 1), z, 1));
      }
      @diagnostic(off, derivative_uniformity) @fragment
      fn paint(@location(0) @interpolate(flat, either) id: u32, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
        if front { return vec4(dpdx(f32(id))); }
        return vec4f(0);
      }`;
    const pass = s.pass();
    const pipeline = s.pipeline({ code, target: { blend: blendBoth(OVER) }, primitive: { topology: 'triangle-strip', stripIndexFormat: 'uint32' } });
    const at = (z) => s.device.createBindGroup({ layout: pipeline.getBindGroupLayout(2), entries: [{ binding: 3, resource: { buffer: s.buffer('UNIFORM', new Float32Array([z])) } }] });
    pass.setPipeline(pipeline);
    for (const index of [0, 1]) pass.setBindGroup(index, s.group(pipeline, [], index));
    pass.setIndexBuffer(s.buffer('INDEX', new Uint32Array([0, 1, 2, 0xffffffff, 1, 2, 3])), 'uint32');
    pass.setBindGroup(2, at(0.5));
    pass.drawIndexed(7); // <- masked: an alpha of 0
    pass.setBindGroup(2, at(5));
    pass.drawIndexed(7); // <- clipped: z is 5,
    pass.end();
    s.device.queue.submit(new Set([s.encoder.finish()]));
  },

  'a submit that the browser refuses'(s) {
    const depth = s.texture('depth24plus');
    s.submit(s.pass({ depth }));
    let pass = s.pass({ depth, depthOps: LOAD });
    s.use(pass, { at: depthAt(0.1), write: true }).draw(6); // <- skipped: refused its submit
    pass.pushDebugGroup('left open');
    s.submit(pass);
    pass = s.pass({ depth, depthOps: LOAD });
    s.use(pass, { compare: 'less' }).draw(6); // <- skipped: an earlier draw
    s.submit(pass);
    return { errors: true };
  },
};

/** These draw to a canvas. `<- canvas` marks the pass at which `nothing-on-canvas` is located. */
export const canvasPrograms = {
  'drawing to a texture only'(s) {
    s.submit(s.pass({ colour: s.screen() }));
    const pass = s.encoder.beginRenderPass(s.to({ colour: s.texture(undefined, { label: 'scene' }) })); // <- canvas: goes to the texture 'scene'
    s.use(pass).draw(6);
    s.submit(pass);
  },

  'a discarded canvas'(s) {
    const pass = s.encoder.beginRenderPass(s.to({ colour: s.screen(), ops: { storeOp: 'discard' } })); // <- canvas: storeOp 'discard'
    s.use(pass).draw(6);
    s.submit(pass);
  },

  'a canvas that is cleared afterwards'(s) {
    const colour = s.screen();
    const pass = s.pass({ colour });
    s.use(pass).draw(6);
    s.submit(pass);
    s.submit(s.encoder.beginRenderPass(s.to({ colour }))); // <- canvas: loadOp 'clear' and draws nothing
  },

  'multisampling without a resolve'(s) {
    const pass = s.encoder.beginRenderPass(s.to({ colour: s.texture(s.screen().format, { sampleCount: 4 }) })); // <- canvas: no resolveTarget
    s.use(pass).draw(6);
    s.submit(pass);
  },

  'a resolve in a later pass'(s) {
    const screen = s.screen();
    const colour = s.texture(screen.format, { sampleCount: 4, size: [screen.width, screen.height] });
    const pass = s.pass({ colour });
    s.use(pass).draw(6);
    s.submit(pass);
    s.submit(s.pass({ colour, ops: { loadOp: 'load', storeOp: 'discard', resolveTarget: screen.createView() } }));
  },

  'a copy to the canvas'(s) {
    const screen = s.screen({ usage: GPUTextureUsage.COPY_DST });
    const texture = s.texture(screen.format, { usage: GPUTextureUsage.COPY_SRC });
    const pass = s.pass({ colour: texture });
    s.use(pass).draw(6);
    s.submit(pass);
    s.encoder.copyTextureToTexture({ texture }, { texture: screen }, [16, 16]);
    s.submit();
  },

  'a discarded texture that is copied to the canvas'(s) {
    const screen = s.screen({ usage: GPUTextureUsage.COPY_DST });
    const texture = s.texture(screen.format, { usage: GPUTextureUsage.COPY_SRC });
    const pass = s.encoder.beginRenderPass(s.to({ colour: texture, ops: { storeOp: 'discard' } })); // <- canvas: storeOp 'discard'
    s.use(pass).draw(6);
    s.submit(pass);
    s.encoder.copyTextureToTexture({ texture }, { texture: screen }, [16, 16]);
    s.submit();
  },

  async 'a canvas that is drawn to in the next task'(s) {
    s.screen();
    let pass = s.pass();
    s.use(pass).draw(6);
    await s.endFrame(pass);
    pass = s.pass({ colour: s.screen() });
    s.use(pass, { target: { blend: { color: OVER, alpha: {} } }, colour: 'vec4f(1, 1, 1, 0)' }).draw(6); // <- masked: an alpha of 0
    s.submit(pass);
  },
};
