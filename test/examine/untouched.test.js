import { describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { advice, roots, useRecorder } from '../support/recorder';

const PAGES = '/test/examine/pages';
const START = `
  const { Scene, joinRecorder } = await import('${PAGES}/scene.js');
  const s = new Scene(device, canvas);
  let examined;
  const examine = () => (examined = globalThis.webgpuErrors && joinRecorder().explain(10000));
  const heard = [];
  device.addEventListener('uncapturederror', ({ error }) => heard.push(error.message));
  device.pushErrorScope('validation');`;
const END = `
  await examined;
  return { result, heard, caught: await device.popErrorScope() };`;

const RANDOM = `${START}
  const result = await (await import('${PAGES}/random-draws.js')).randomDraws(s, examine, input);${END}`;

const STORAGE = `${START}
  const counter = s.buffer('STORAGE COPY_SRC', new Uint32Array(1));
  const counts = { declare: '@group(0) @binding(0) var<storage, read_write> c: atomic<u32>;', bind: [counter] };
  examine();
  const pass = s.pass();
  s.use(pass, { ...counts, body: 'atomicAdd(&c, 1);' }).draw(6);
  s.use(pass, { ...counts, body: 'atomicAdd(&c, 1000); discard;' }).draw(6);
  s.submit(pass);
  const result = await kit.read(device, counter);${END}`;

describe.each(BROWSERS)('an examined page in %s', (browser) => {
  const rig = useRecorder(browser);

  async function natively(body, input) {
    await rig.open('native');
    return rig.start(rig.publish(body), input);
  }

  // An odd seed gives multisampling.
  test.each(browser === 'chromium' ? [1] : [2])(
    'has its own pixels and queries, and the draws without samples are the invisible ones (seed %i)',
    async (seed) => {
      const native = await natively(RANDOM, seed);
      const { result, report } = await rig.record(RANDOM, seed);
      expect(result).toEqual({ result: native.result, heard: [], caught: null });
      expect(roots(report)).toEqual([]);
      const found = advice(report).filter((problem) => problem.advice.rule === 'invisible-draw');
      expect(found.map(({ location }) => location.line - 1).sort((a, b) => a - b)).toEqual(native.result.hidden);
      expect(new Set(found.map((problem) => problem.advice.reason)).size).toBeGreaterThan(5);
      expect(report.sources[0].examination).toMatchObject({ draws: 300, examined: 300, skipped: [] });
      expect(found.length).toBeLessThan(295);
    },
  );

  test('has its storage written only by its own draws', async () => {
    const native = await natively(STORAGE);
    expect(native.result[0]).toBeGreaterThan(0);
    const { result, report } = await rig.record(STORAGE);
    expect(result).toEqual(native);
    expect(report.sources[0].examination).toMatchObject({ draws: 2, examined: 1, invisible: 0 });
  });
});
