import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { failOnFaults, noteFaults } from '../extension/support/faults';
import { BROWSERS, launch } from '../support/browsers';
import { OLDER_RECORDER, ONE_CULLED, SCENE, VISIBLE } from '../support/scene';
import { serve } from '../support/server';
import { badBuffer, DEVICE } from './support';

/** Runs in a page or a worker, on the built library, and gives what its listener and its report were told. */
const program = (options) => `
  const { watch } = await import('/dist/lib/index.js');
  const natives = () => [GPUQueue.prototype.submit, GPURenderPassEncoder.prototype.draw, GPUDevice.prototype.createBindGroup];
  const before = natives();
  const unwrapped = () => natives().every((method, index) => method === before[index]);
  const heard = [];
  const watcher = watch({ ...${JSON.stringify(options)}, onProblem: (problem) => heard.push(JSON.stringify(problem)) });
  ${DEVICE}
  for (let i = 0; i < 3; i++) ${badBuffer('mesh')}
  device.createShaderModule({ code: 'fn' });
  const { problems, sources } = await watcher.report();
  const native = unwrapped();
  watcher.stop();
  return { heard: heard.map((text) => JSON.parse(text)), problems, sources, native, restored: unwrapped() };`;

let server;
beforeAll(async () => {
  server = await serve({
    '/blank': '<!doctype html>',
    '/worker.js': `(async () => {${program({})}})().then(postMessage);`,
  });
});
afterAll(() => server.close());

describe.each(BROWSERS)('the built library in %s', (name) => {
  let browser;
  beforeAll(async () => void (browser = await failOnFaults(await launch(name))));
  afterAll(() => browser.close());

  async function inPage(body) {
    const [page] = await browser.pages();
    await page.goto(`${server.origin}/blank`);
    const result = await page.evaluate(`(async () => {${body}})()`);
    noteFaults(result.sources);
    return result;
  }

  test('in a worker, a listener hears each problem once, with its line and adapter', async () => {
    const { heard, problems, native, restored } = await inPage(
      `return new Promise((resolve) => (new Worker('/worker.js').onmessage = ({ data }) => resolve(data)));`,
    );
    expect(heard).toMatchObject([
      { call: 'GPUDevice.createBuffer', location: { line: 9 }, adapter: { vendor: expect.any(String) } },
      { kind: 'compilation', location: { line: 10 } },
    ]);
    expect([problems.map(({ count }) => count), native, restored]).toEqual([[3, 1], false, true]);
  });

  test('light mode wraps no per-frame call, and still hears every error', async () => {
    const { heard, native } = await inPage(program({ mode: 'light' }));
    expect(heard.map(({ call }) => call).sort()).toEqual(['GPUDevice.createShaderModule', null]);
    expect(native).toBe(true);
  });

  test('problems beyond the rate limit are only in the report', async () => {
    const { heard, problems } = await inPage(program({ maxPerMinute: 1 }));
    expect([heard.length, problems.length]).toEqual([1, 2]);
  });

  const watching = (options) =>
    `const watcher = (await import('/dist/lib/index.js')).watch(${JSON.stringify(options)}); ${DEVICE} ${SCENE}`;
  const CULLED = { severity: 'warning', advice: { rule: 'invisible-draw', reason: 'culled' }, location: { line: 2 } };

  test('a new watcher has nothing of a stopped one, which keeps even the errors that came after it stopped', async () => {
    const { first, second, heard } = await inPage(`
      const { watch } = await import('/dist/lib/index.js');
      const first = watch();
      ${DEVICE}
      ${badBuffer('first')}
      device.destroy();
      first.stop();
      const heard = [];
      const second = watch({ onProblem: ({ message }) => heard.push(message) });
      await first.report();
      { ${DEVICE} device.createSampler({ label: 'second', lodMinClamp: -1 }); }
      const report = await second.report();
      return { first: await first.report(), second: report, heard, sources: structuredClone(report.sources) };`);
    const errorsOf = ({ problems }) => problems.filter(({ kind }) => kind !== 'device-lost').map(({ call }) => call);
    expect(errorsOf(first)).toEqual(['GPUDevice.createBuffer']);
    expect(second.problems.map(({ call }) => call)).toEqual(['GPUDevice.createSampler']);
    expect(second.objects.map(({ label }) => label)).toEqual(['second']);
    expect(heard).toHaveLength(1);
  });

  test('in light mode, a listener hears of a shader whose messages the page has read, on a page that then rests', async () => {
    const { call } = await inPage(`
      const { watch } = await import('/dist/lib/index.js');
      const heard = new Promise((onProblem) => watch({ mode: 'light', onProblem }));
      ${DEVICE}
      window.device = device;
      await device.createShaderModule({ code: 'fn' }).getCompilationInfo();
      return { ...(await heard), sources: [] };`);
    expect(call).toBe('GPUDevice.createShaderModule');
  });

  test('a watcher that joins a running one has its problems so far', async () => {
    const { problems } = await inPage(`
      const { watch } = await import('/dist/lib/index.js');
      const first = watch();
      ${DEVICE}
      ${badBuffer('first')}
      await first.report();
      return await watch().report();`);
    expect(problems.map(({ call }) => call)).toEqual(['GPUDevice.createBuffer']);
  });

  test('clear() makes a repeat new for that watcher alone, and keeps an earlier cause', async () => {
    const { empty, cleared, other, heard } = await inPage(`
      const { watch } = await import('/dist/lib/index.js');
      const heard = { cleared: 0, other: 0 };
      const other = watch({ onProblem: () => heard.other++ });
      const watcher = watch({ onProblem: () => heard.cleared++ });
      ${DEVICE}
      const invalid = device.createSampler({ lodMinClamp: -1 });
      const layout = device.createBindGroupLayout({ entries: [{ binding: 0, visibility: 2, sampler: {} }] });
      let empty;
      for (const label of ['one', 'late', 'two']) {
        device.createBuffer({ label, size: 4, usage: 0 });
        if (label === 'late') watcher.clear();
        if (label !== 'two') empty = await watcher.report();
      }
      device.createBindGroup({ layout, entries: [{ binding: 0, resource: invalid }] });
      const cleared = await watcher.report();
      return { empty, cleared, other: await other.report(), heard, sources: structuredClone(cleared.sources) };`);
    expect(empty).toMatchObject({ problems: [], objects: [], devices: [{}] });
    const [cause, repeat, follower] = cleared.problems;
    expect(cleared.problems).toHaveLength(3);
    expect(cause).toMatchObject({ call: 'GPUDevice.createSampler', notes: [{ code: 'earlier' }] });
    expect(follower).toMatchObject({ causedBy: cause.id, notes: [] });
    expect(repeat).toMatchObject({ count: 1, args: [{ value: { label: 'two' } }] });
    expect(JSON.stringify(cleared)).not.toMatch(/\b(one|late)\b/);
    expect(other.problems).toMatchObject([{ notes: [] }, { count: 3, labels: ['one', 'late', 'two'] }, {}]);
    expect(heard).toEqual({ cleared: 4, other: 3 });
  });

  test('explain() examines the frame that follows it, and gives only the problems of that frame', async () => {
    const { results, states, sources } = await inPage(`${watching({})}
      const [results, states, oneCulled] = [[], [], ${ONE_CULLED}];
      for (const draw of [oneCulled, ${VISIBLE}, oneCulled]) {
        const explained = watcher.explain({ onProgress: ({ state }) => states.push(state) });
        frame(draw);
        results.push(await explained);
      }
      results.push(await watcher.explain({ timeout: 0 }));
      const stop = new AbortController();
      const cancelled = watcher.explain({ timeout: Infinity, signal: stop.signal });
      stop.abort();
      results.push(await cancelled);
      return { results, states, ...(await watcher.report()) };`);
    const found = { state: 'done', draws: 2, examined: 2, invisible: 1, problems: [CULLED] };
    expect(results).toMatchObject([
      found,
      { state: 'done', draws: 1, invisible: 0, problems: [] },
      found,
      { state: 'no-frame', problems: [] },
      { state: 'cancelled', problems: [] },
    ]);
    expect(states).toContain('waiting');
    expect(sources[0].examination).toMatchObject({ state: 'done', invisible: 1 });
  });

  test('with the option explain, a page that drew once keeps its result, and a rule can be off', async () => {
    const { explained, problems, sources } =
      await inPage(`${watching({ explain: true, disabledAdvice: ['unknown-member'] })}
      frame(${ONE_CULLED});
      device.createSampler({ mipMapFilter: 'linear' });
      await watcher.report();
      return { explained: await watcher.explain({ timeout: 0 }), ...(await watcher.report()) };`);
    expect(explained).toMatchObject({ state: 'done', invisible: 1, problems: [CULLED] });
    expect(problems).toMatchObject([CULLED]);
    expect(sources[0].examination.state).toBe('done');
    expect(sources[0]).not.toHaveProperty('firstExamination');
  });

  test('the standalone script explains too, and a recorder that is too old for it is named', async () => {
    const { explained, refusal } = await inPage(`await import('/dist/standalone/webgpu-errors.js'); ${DEVICE} ${SCENE}
      const asked = webgpuErrors.explain(); frame(${ONE_CULLED});
      const explained = await asked;
      ${OLDER_RECORDER}
      const { watch } = await import('/dist/lib/index.js');
      return { explained, refusal: await watch().explain().catch(String), ...(await webgpuErrors.report()) };`);
    expect(explained).toMatchObject({ state: 'done', problems: [CULLED] });
    expect(refusal).toContain('an older copy started recording here first');
  });
});
