import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { layoutOf } from '../../src/analysis/wgsl/layout';
import { reflect } from '../../src/analysis/wgsl/reflect';
import { headlineOf } from '../../src/report/headline';
import { loadedUrls } from '../../src/report/source-maps/loaded-urls';
import { BROWSERS } from '../support/browsers';
import { lineOf, roots, useRecorder } from '../support/recorder';
import { analyse } from './support';

const read = (file) => readFileSync(new URL(`../cases/reasons/${file}`, import.meta.url), 'utf8');

/** By file: what the explanation of each root problem must name. */
const NAMED = {
  'binding-smaller-than-struct.js': [/28 bytes.* 48 bytes.*position at 16/],
  'external-image-smaller-than-copy.js': [/32×30.*32×32/],
  'indirect-buffer-also-writable.js': [/Buffer #2 .* group 1 .* indirect buffer/],
  'inter-stage-locations-differ.js': [/@location\(2\) uv.*@location\(1\) uv/],
  'layout-hides-binding-from-fragment.js': [/VERTEX, without FRAGMENT/],
  'type-errors.js': [
    /entries\[6\]\.resource\.buffer` is undefined/,
    /size\[0\]` is NaN/,
    /"rgba8unorm-srgb"\?/,
    /size` is undefined/,
  ],
};

describe.each(BROWSERS)('reasons in %s', (browser) => {
  const rig = useRecorder(browser);

  async function run(file) {
    await rig.open();
    await rig.start(
      rig.publish(`await (await import(input)).default({ device, canvas }).catch(() => {});`),
      `/test/cases/reasons/${file}`,
    );
    return roots(await analyse(await rig.report(), () => rig.page.evaluate(loadedUrls)));
  }
  const placeOf = ({ url, line }) => `${url.split('/').at(-1)}:${line}`;
  const marked = (file, mark) => `${file}:${lineOf(read(file), `// <- ${mark}`)}`;

  test.each(Object.keys(NAMED))('%s has its values in the explanation, and the line behind it first', async (file) => {
    const problems = await run(file);
    expect(problems.map(({ explanation }) => explanation)).toEqual(
      NAMED[file].map((each) => expect.stringMatching(each)),
    );
    const [{ location, related, lead }] = problems;
    expect(lead).toBeUndefined();
    if (read(file).includes('<- fails')) expect(placeOf(location)).toBe(marked(file, 'fails'));
    if (read(file).includes('<- because')) expect(placeOf(related[0].location)).toBe(marked(file, 'because'));
  });

  test('a compile error leads with the fetched file, behind a prelude', async () => {
    const [problem, ...others] = await run('wgsl-in-own-file.js');
    expect([placeOf(problem.location), others]).toEqual([marked('wgsl-in-own-file.js', 'fails'), []]);
    expect(problem.lead).toEqual({ url: expect.stringMatching(/own-file\.wgsl$/), line: 5, column: 15 });
    expect(problem.compilation.messages[0].origin).toEqual(problem.lead);
    expect(headlineOf(problem)).toContain('turns');
  });

  if (browser === 'firefox') {
    test('the reason beneath the drawing in a compilation message is in the headline', async () => {
      const file = 'wgsl-storage-pointer-parameter.js';
      const [problem] = await run(file);
      expect(headlineOf(problem)).toMatch(/'halve' is invalid: Argument 'line' .* can't be passed into functions/);
      expect(placeOf(problem.lead)).toBe(marked(file, 'because'));
    });
  } else {
    test('an external texture has expired', async () => {
      const file = 'external-texture-kept-across-frames.js';
      const problems = await run(file);
      expect(problems.map(({ explanation }) => explanation)).toEqual([
        expect.stringMatching(/^ExternalTexture #1 has expired/),
      ]);
      expect(placeOf(problems[0].related[0].location)).toBe(marked(file, 'because'));
    });

    // Firefox accepts it.
    test('a colour target has no output', async () => {
      const { report } = await rig.record(`
        const module = device.createShaderModule({ code: kit.TRIANGLE });
        const targets = [{ format: 'r8unorm' }, { format: 'rg8unorm' }];
        device.createRenderPipeline({ layout: 'auto', vertex: { module }, fragment: { module, targets } });`);
      expect(roots(await analyse(report)).map(({ explanation }) => explanation)).toEqual([
        'targets[1] is rg8unorm and has no writeMask of 0, but the fragment stage writes only @location 0.',
      ]);
    });

    // Firefox takes no video as a source.
    test('a video has no frame yet, and a video frame is closed', async () => {
      const { report } = await rig.record(`
        const frame = new VideoFrame(await createImageBitmap(new ImageData(4, 2)), { timestamp: 0 });
        const copy = (source) => device.queue.copyExternalImageToTexture({ source }, { texture: kit.target(device, { usage: 18 }) }, [4, 4]);
        try { copy(document.createElement('video')); } catch {}
        try { copy(frame); } catch {}
        frame.close();
        try { device.importExternalTexture({ source: frame }); } catch {}`);
      expect(roots(report).map(({ explanation }) => explanation)).toEqual([
        'The HTMLVideoElement has no frame yet, so wait for requestVideoFrameCallback().',
        'The VideoFrame is 4×2, but the copy reads 4×4.',
        'The VideoFrame has been closed.',
      ]);
    });

    // Firefox raises no error for it.
    test('a canvas texture of an earlier frame has expired, and that of this frame is not named', async () => {
      const { report, line } = await rig.record(`
      const context = canvas.getContext('webgpu');
      context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
      const stale = kit.passTo(context.getCurrentTexture()); // stale
      const first = device.createCommandEncoder();
      first.beginRenderPass(stale).end();
      device.queue.submit([first.finish()]);
      await kit.nextFrame();
      await kit.nextFrame();
      const encoder = device.createCommandEncoder();
      encoder.beginRenderPass(kit.passTo(context.getCurrentTexture())).end();
      encoder.beginRenderPass(stale).end();
      device.queue.submit([encoder.finish()]);`);
      const [{ explanation, related }] = roots(report);
      expect(explanation).toMatch(/^The canvas texture has expired/);
      expect(
        related.filter(({ guilty, call }) => guilty && call.endsWith('Texture')).map(({ location }) => location.line),
      ).toEqual([line('stale')]);
    });
  }

  test("the user's frame is kept beneath a deep engine, in the call and in a related one, and tells rows apart", async () => {
    rig.server.routes['/node_modules/deep/index.js'] = `
      export const inside = (depth, work) => { const result = depth > 0 ? inside(depth - 1, work) : work(); return result; };
      export const make = (device) => inside(100, () => device.createBuffer({ size: 4, usage: GPUBufferUsage.VERTEX }));
      export const write = (device, buffer) => inside(100, () => device.queue.writeBuffer(buffer, 0, new Uint8Array(4)));`;
    const { report, line } = await rig.record(`
      const engine = await import('/node_modules/deep/index.js');
      const buffer = engine.make(device); // made
      engine.write(device, buffer); // first
      engine.write(device, buffer); // second`);
    const problems = roots(await analyse(report));
    expect(problems.map(({ lead, count, notes }) => [lead.line, count, notes])).toEqual([
      [line('first'), 1, []],
      [line('second'), 1, []],
    ]);
    expect(problems[0].related[0].stack.find(({ ignored }) => !ignored).line).toBe(line('made'));
    // A stored mute covers the same 40 frames as before.
    expect(problems[0].signature).toBe(problems[1].signature);
  });

  test('the size of a random type is the least minBindingSize that the browser accepts', async () => {
    const leaf = fc.constantFrom(
      'f32',
      'u32',
      'vec2f',
      'vec3f',
      'vec3<i32>',
      'vec4u',
      'mat2x2f',
      'mat3x3f',
      'mat4x2f',
      'mat2x3f',
    );
    const member = (types) =>
      fc.tuple(
        // Firefox does not pass a member's @align on to its struct, as the specification does.
        fc.constantFrom('', '', '', browser === 'firefox' ? '' : '@align(64)', '@size(4096)'),
        fc.oneof(
          types,
          fc.tuple(types, fc.constantFrom('2', 'N', 'N + 1')).map(([item, count]) => `array<${item}, ${count}>`),
        ),
      );
    const struct = (name, members, tail = '') =>
      `struct ${name} { ${members.map(([attribute, type], at) => `${attribute} m${at}: ${type},`).join(' ')} ${tail} }`;
    const members = (types, maxLength) => fc.array(member(types), { minLength: 1, maxLength });
    const code = fc
      .tuple(
        members(leaf, 3),
        members(fc.oneof(leaf, fc.constant('Alias')), 4),
        fc.constantFrom('', 'rest: array<vec3f>'),
      )
      .map(
        ([inner, outer, tail]) => `
        ${struct(
          'Outer',
          outer.map(([attribute, type]) => [type.includes('Alias') ? '' : attribute, type]),
          tail,
        )}
        ${struct('Inner', inner)} alias Alias = Inner; const N = 3;
        @group(0) @binding(0) var<storage> data: Outer; @compute @workgroup_size(1) fn main() { _ = data.m0; }`,
      );
    const shaders = fc
      .sample(code, { seed: 14, numRuns: 25 })
      .map((text) => [text, layoutOf(reflect(text).bindings[0].resource.data).size]);
    await rig.open('native');
    const refused = await rig.start(
      rig.publish(`return Promise.all(input.flatMap(([code, size]) => [size - 4, size].map(async (minBindingSize) => {
        const entries = [{ binding: 0, visibility: 4, buffer: { type: 'read-only-storage', minBindingSize: minBindingSize || 1 } }];
        device.pushErrorScope('validation');
        const layout = device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries })] });
        device.createComputePipeline({ layout, compute: { module: device.createShaderModule({ code }) } });
        return (await device.popErrorScope()) !== null;
      })));`),
      shaders,
    );
    expect(refused).toEqual(shaders.flatMap(() => [true, false]));
  });
});
