// How the rules fare between inspected frames. Nothing here depends on what a browser answers.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allRules } from '../../../src/instrument/all-rules';
import { BufferContents } from '../../../src/instrument/contents/buffer-contents';
import { realClock } from '../../../src/instrument/platform/clock';
import { withLead } from '../../../src/report/lead';
import { RULE_TITLES } from '../../../src/report/rules';
import { lineOf, outline } from '../../support/recorder';
import { recordInNode } from './support/rule-tester';

/** `frames(n, work)` runs frames of 3,000 calls, ten a second by the recorder's clock. `read` has a kernel read a buffer. */
const HEAVY = `
  const uniform = (usages = 'UNIFORM COPY_DST') => kit.buffer(device, usages, 16);
  const programs = new Map();
  function read(encoder, buffer, variable = 'var<uniform> u: vec4f') {
    const code = '@group(0) @binding(0) ' + variable + '; @compute @workgroup_size(1) fn main() { _ = u * 2; }';
    if (!programs.has(buffer)) programs.set(buffer, kit.program(device, code, [buffer]));
    const pass = programs.get(buffer)(encoder.beginComputePass());
    pass.dispatchWorkgroups(1);
    pass.end();
  }
  async function frames(count, work = () => {}) {
    for (let frame = 0; frame < count; frame++) {
      kit.submit(device, (encoder) => {
        for (let i = 0; i < 3000; i++) encoder.insertDebugMarker('');
        work(encoder, frame);
      });
      await endFrame();
    }
  }
  await frames(30);
`;

async function record(body, settings) {
  let time = 0;
  let endTask;
  const timers = [];
  const runTimers = () => ((time += 10_000), timers.splice(0).forEach((work) => work()));
  const afterDelay = (step, delay, work) => step === 'giving advice' && timers.push(work);
  const clock = { ...realClock, now: () => time, afterDelay, atEndOfTask: (step, work) => (endTask = work) };
  async function endFrame() {
    time += 100;
    endTask();
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
  }
  const report = await recordInNode(allRules(), HEAVY + body, { clock, settings, given: { endFrame, runTimers } });
  expect(report.sources[0].faults).toBeUndefined();
  const found = outline(report).map((line) => line.replace(/ ×\d+/, ''));
  return { report, found, line: (mark) => lineOf(HEAVY + body, `// ${mark}`) };
}

describe('on a heavy page', () => {
  test('a mistake that begins late is found with its line, once', async () => {
    const { found, line } = await record(`
      const buffer = uniform();
      await frames(300, (encoder, frame) => {
        device.queue.writeBuffer(buffer, 0, new Float32Array([1, frame > 50 ? NaN : 1])); // write
        read(encoder, buffer);
      });`);
    expect(found).toEqual([`data-not-finite writeBuffer:${line('write')}`]);
  });

  test('data that is written once, between inspected frames, is found with its line', async () => {
    const { found, line } = await record(`
      const [good, bad] = [uniform(), uniform()];
      device.queue.writeBuffer(good, 0, new Float32Array(4));
      await frames(2);
      device.queue.writeBuffer(bad, 0, new Uint32Array([1, 2, 3, 4])); // write
      await frames(100, (encoder) => read(encoder, bad));`);
    expect(found).toEqual([`data-wrong-type writeBuffer:${line('write')}`]);
  });

  test.each([
    ['a write', 'device.queue.writeBuffer(buffer, 0, new Float32Array(4));'],
    ['a copy', "await frames(1, (encoder) => encoder.copyBufferToBuffer(uniform('COPY_SRC'), 0, buffer, 0, 16));"],
    ['a clear', 'await frames(1, (encoder) => encoder.clearBuffer(buffer));'],
  ])('nothing is said of data that %s has replaced or supplied unseen', async (_, replace) => {
    const { found } = await record(`
      const [replaced, supplied] = [uniform(), uniform()];
      device.queue.writeBuffer(replaced, 0, new Float32Array([NaN]));
      await frames(2);
      for (const buffer of [replaced, supplied]) { ${replace} }
      await frames(100, (encoder) => [replaced, supplied].forEach((each) => read(encoder, each)));`);
    expect(found).toEqual([]);
  });

  test('advice on a buffer that is written after all becomes info, and says so', async () => {
    const { report } = await record(`
      const buffer = kit.buffer(device, 'UNIFORM COPY_DST', 64);
      await frames(100, (encoder) => read(encoder, buffer, 'var<uniform> u: mat4x4f'));
      runTimers();
      device.queue.writeBuffer(buffer, 0, new Float32Array(16));`);
    expect(report.problems).toMatchObject([
      { severity: 'info', message: expect.stringMatching(/^For some time this read/) },
    ]);
  });

  test('a leak is found', async () => {
    const { found, line } = await record(`
      const other = uniform();
      await frames(200, (encoder) => {
        const buffer = device.createBuffer({ size: 65_536, usage: GPUBufferUsage.COPY_SRC }); // create
        encoder.copyBufferToBuffer(buffer, 0, other, 0, 4);
      });`);
    expect(found).toEqual([`resources-pile-up createBuffer:${line('create')}`]);
  });
});

const LIST = `
  const buffer = kit.buffer(device, 'STORAGE COPY_DST', 4_000_000);
  const values = Float32Array.from({ length: 1_000_000 }, (_, i) => (i === 201 ? NaN : 7_000_000 + i));
  device.queue.writeBuffer(buffer, 0, values);
  kit.dispatch(device, '@group(0) @binding(0) var<storage> u: array<vec2f>; @compute @workgroup_size(1) fn main() { _ = u[0]; }', [buffer]);`;

test('of a large buffer, the report holds only the few items around the wrong one', async () => {
  const report = await recordInNode(allRules(), LIST);
  expect(
    JSON.stringify(report)
      .match(/\b70\d{5}\b/g)
      .map(Number)
      .sort(),
  ).toEqual([196, 197, 198, 199, 200, 200, 202, 203, 204, 205, 206, 207, 208, 209, 210, 211].map((i) => 7_000_000 + i));
  const { rows } = report.problems[0].layout;
  expect(rows.map(({ name, wrong }) => (wrong ? `${name}!` : name)).join(' ')).toBe(
    '… u[98] u[99] u[100]! u[101] u[102] u[103] u[104] u[105] …',
  );
});

test('a rule that is switched off says nothing, and with all off no data is read', async () => {
  expect(
    (await recordInNode(allRules(), LIST, { settings: { disabledAdvice: ['data-not-finite'] } })).problems,
  ).toEqual([]);
  const spied = `${LIST.replace('device.queue', "Object.defineProperty(values, 'buffer', { get: () => (seen(), new ArrayBuffer(4_000_000)) }); device.queue")}`;
  for (const [disabledAdvice, reads] of [
    [[], 1],
    [Object.keys(RULE_TITLES), 0],
  ]) {
    let count = 0;
    await recordInNode(allRules(), spied, { settings: { disabledAdvice }, given: { seen: () => count++ } });
    expect(count).toBe(reads);
  }
});

test("advice is only info once its call turns out to be a dependency's", async () => {
  const [problem] = (await recordInNode(allRules(), LIST)).problems;
  const inEngine = {
    ...problem,
    location: { ...problem.location, url: 'http://app.test/node_modules/engine/index.js' },
  };
  expect([problem, inEngine].map((each) => withLead(each).severity)).toEqual(['warning', 'info']);
});

test("a buffer's segments say which write each byte comes from", () => {
  const range = fc.tuple(fc.nat(31), fc.nat(12));
  fc.assert(
    fc.property(fc.array(range), range, (writes, [from, length]) => {
      const contents = new BufferContents({});
      const expected = Array(44).fill(undefined);
      for (const [write, [start, size]] of writes.entries()) {
        contents.put(start, start + size, write);
        expected.fill(write, start, start + size);
      }
      const actual = Array(44).fill(undefined);
      for (const { start, end, write } of contents.within(from, from + length)) actual.fill(write, start, end);
      expect(actual).toEqual(expected.map((write, at) => (at >= from && at < from + length ? write : undefined)));
    }),
    { seed: 16 },
  );
});
