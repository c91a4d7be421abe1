/** Frames of random draws, for which the page's own occlusion queries tell which have no sample that passes. */
import { read } from '/test/instrument/pages/kit.js';

const SHADER = `
  struct Square { centre: vec2f, size: vec2f, z: f32, cutoff: f32 }
  @group(0) @binding(0) var<uniform> square: Square;
  @vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(square.centre + (vec2f(f32(i & 1), f32(i >> 1)) - 0.5) * square.size, square.z, 1);
  }
  @fragment fn fs(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    if pixel.x < square.cutoff { discard; }
    return vec4f(square.centre, square.z, 1);
  }`;

const PASSES = 6;
const DRAWS_IN_PASS = 50;
const PIPELINES = 6;

/**
 * Draws two frames, of which the second loads what the first has left. Gives the numbers of the second's draws that had no
 * samples, and all that it has drawn. Draw number n is made on line n + 1 of a script of its own.
 */
export async function randomDraws(s, examine, seed) {
  const { device } = s;
  const pick = (...choices) => choices[((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % choices.length];
  const count = PASSES * DRAWS_IN_PASS;
  const lines = `export default [${'(pass) => pass.draw(4),\n'.repeat(count)}]`;
  const { default: draws } = await import(URL.createObjectURL(new Blob([lines], { type: 'text/javascript' })));
  const sampleCount = seed % 2 ? 4 : 1;
  const picture = s.texture(undefined, { usage: GPUTextureUsage.COPY_SRC });
  const target = {
    colour: sampleCount > 1 ? s.texture(undefined, { sampleCount }) : picture,
    depth: s.texture('depth24plus-stencil8', { sampleCount }),
    ops: { loadOp: 'load', resolveTarget: sampleCount > 1 ? picture.createView() : undefined },
    occlusionQuerySet: device.createQuerySet({ type: 'occlusion', count }),
  };
  s.to(target);
  const pipelines = Array.from({ length: PIPELINES }, () =>
    s.pipeline({
      code: SHADER,
      primitive: { topology: 'triangle-strip', cullMode: pick('none', 'back', 'front') },
      compare: pick('less', 'less-equal', 'greater', 'equal', 'always'),
      write: pick(true, true, false),
      stencil: { compare: pick('always', 'equal', 'greater-equal'), passOp: pick('keep', 'replace', 'increment-wrap') },
    }),
  );
  const place = () => pick(-0.5, -0.25, 0, 0.25, 0.5, 0.5, 0, 2);
  const size = () => pick(1, 1, 0.5, 0.5, 2, -1, -0.5, 0, 0.01);

  function frame() {
    for (let index = 0; index < PASSES; index++) {
      const load = () => (index === 0 ? 'load' : pick('load', 'load', 'clear'));
      const store = () => (index === PASSES - 1 ? 'store' : pick('store', 'store', 'store', 'discard'));
      const depthOps = { depthLoadOp: load(), stencilLoadOp: load(), depthStoreOp: store(), stencilStoreOp: store() };
      const pass = s.pass({
        ...target,
        depthOps: { ...depthOps, depthClearValue: pick(1, 0.5), stencilClearValue: pick(0, 1) },
      });
      for (let number = index * DRAWS_IN_PASS; number < (index + 1) * DRAWS_IN_PASS; number++) {
        const pipeline = pick(...pipelines);
        const square = [place(), place(), size(), size(), pick(0.1, 0.3, 0.5, 0.7, 0.9, 1.5), pick(0, 0, 0, 9, 99)];
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, s.group(pipeline, [s.buffer('UNIFORM', new Float32Array(square))]));
        pass.setStencilReference(pick(0, 1, 2));
        pass.setScissorRect(...pick([0, 0, 16, 16], [0, 0, 16, 16], [0, 0, 5, 16]));
        pass.beginOcclusionQuery(number);
        draws[number](pass);
        pass.endOcclusionQuery();
      }
      pass.end();
      if (pick(true, false)) s.submit();
    }
  }

  frame();
  await s.endFrame();
  examine();
  frame();
  const results = s.buffer('QUERY_RESOLVE COPY_SRC', new Uint32Array(2 * count + 16 * 64));
  s.encoder.resolveQuerySet(target.occlusionQuerySet, 0, count, results, 0);
  s.encoder.copyTextureToBuffer(
    { texture: picture },
    { buffer: results, offset: 8 * count, bytesPerRow: 256 },
    [16, 16],
  );
  s.submit();
  const words = await read(device, results);
  return { hidden: draws.map((_, number) => number).filter((number) => words[2 * number] === 0), words };
}
