// `webgpu-errors/light` in a page that also has a recorder, another copy of itself, or built-ins of its own.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { inspect } from '../extension/support/inspect';
import { BROWSERS } from '../support/browsers';
import { launchWithExtension } from '../support/extension';
import { HEAD, lineOf, outline, useRecorder } from '../support/recorder';
import { REPLACERS, replacerRoutes } from '../support/replacers';

const LIGHT = readFileSync(new URL('../../dist/lib/light.js', import.meta.url), 'utf8');

const MISTAKES = `
  const module = device.createShaderModule({ code: 'fn secret( {' }); // shader
  device.createComputePipeline({ layout: 'auto', compute: { module } });
  const buffer = device.createBuffer({ size: 4, usage: 0 }); // buffer
  device.queue.writeBuffer(buffer, 0, new Uint32Array(1));`;

const STARTERS = `
  const heard = [];
  const [light, copy, full] = [await import('/dist/lib/light.js'), await import('/copy.js'), await import('/dist/lib/index.js')];
  const start = {
    light: () => light.watch({ onProblem: (problem) => heard.push(problem) }),
    copy: () => copy.watch(),
    full: () => full.watch(),
    'light mode': () => full.watch({ mode: 'light' }),
    standalone: async () => (await import('/dist/standalone/webgpu-errors.js'), { ...webgpuErrors, stop() {} }),
  };
  const natives = () => [GPU.prototype.requestAdapter, GPUDevice.prototype.createShaderModule, GPUDevice.prototype.popErrorScope];
  const before = natives();`;

const rootsOf = (report) =>
  outline(report)
    .filter((line) => !line.includes('←'))
    .sort();

const OUR_FILES = /dist\/lib|copy\.js|webgpu-errors\.js/;

describe.each(BROWSERS)('the light entry beside others in %s', (browser) => {
  const rig = useRecorder(browser);
  beforeAll(async () => void Object.assign(rig.server.routes, { '/copy.js': LIGHT }, await replacerRoutes()));

  async function run(body, input, page = 'native') {
    await rig.open(page);
    const result = JSON.parse(await rig.start(rig.publish(body), input));
    return { ...result, line: (mark) => lineOf(body, `// ${mark}`) };
  }

  const orders = ['copy', 'full', 'light mode', 'standalone'].flatMap((other) => [
    [other, 'light'],
    ['light', other],
  ]);

  test.each(orders)('%s and then %s each have the page’s lines, once', async (...order) => {
    const { reports, heard, alone, restored, line } = await run(
      `${STARTERS}
      const watchers = {};
      for (const name of input) watchers[name] = await start[name]();
      device = await adapter.requestDevice();
      ${MISTAKES}
      const reports = {};
      for (const name of input) reports[name] = await watchers[name].report();
      watchers[input[0]].stop();
      device.createShaderModule({ code: 'const a = b;' }); // later
      const alone = await watchers[input[1]].report();
      watchers[input[1]].stop();
      return JSON.stringify({ reports, heard, alone, restored: natives().every((method, at) => method === before[at]) });`,
      order,
    );
    const other = order.find((name) => name !== 'light');
    const seesAll = other === 'full' || other === 'standalone';
    const roots = [
      `compilation createShaderModule:${line('shader')}`,
      seesAll ? `validation createBuffer:${line('buffer')}` : 'validation unknown:? (not-placed)',
    ];
    expect(outline(reports.light).sort()).toEqual(roots);
    expect(heard.slice(0, 2).map(({ id }) => id)).toEqual(reports.light.problems.map(({ id }) => id));
    expect(heard).toHaveLength(order[1] === 'light' ? 3 : 2);
    expect(JSON.stringify([heard, reports.light])).not.toContain('secret');
    // The root entry's light mode cannot tell that the failed write only follows from the buffer.
    expect(rootsOf(reports[other])).toEqual(other === 'light mode' ? [...roots, roots[1]] : roots);
    expect(outline(alone)).toContain(`compilation createShaderModule:${line('later')}`);
    expect(JSON.stringify([reports, alone])).not.toMatch(OUR_FILES);
    expect(JSON.stringify([reports, alone])).not.toContain('"faults"');
    expect(restored).toBe(other !== 'standalone');
  });

  test.each(['full', 'light mode'])(
    '%s, started while errors are on their way, takes over the device',
    async (name) => {
      const { report, heard, line } = await run(
        `${STARTERS}
      const watcher = start.light();
      device = await adapter.requestDevice();
      device.createShaderModule({ code: 'fn broken( {' }); // shader
      start[input]().stop();
      await null;
      device.createBuffer({ size: 4, usage: 0 });
      return JSON.stringify({ report: await watcher.report(), heard });`,
        name,
      );
      expect(outline(report).sort()).toEqual([
        `compilation createShaderModule:${line('shader')}`,
        'validation unknown:? (not-placed)',
      ]);
      expect([heard.length, report.devices.length]).toEqual([2, 1]);
    },
  );

  test('what a recorder had recorded before is not reported', async () => {
    const { report, line } = await run(`${STARTERS}
      const earlier = start.full();
      device.createBuffer({ size: 4, usage: 0 });
      await earlier.report();
      const watcher = start.light();
      device.createSampler({ maxAnisotropy: 2 }); // sampler
      return JSON.stringify({ report: await watcher.report() });`);
    expect(outline(report)).toEqual([`validation createSampler:${line('sampler')}`]);
  });

  async function runBehind(name) {
    rig.server.routes['/replaced'] = `${HEAD}${REPLACERS[name]}<body>`;
    return run(
      `const watcher = (await import('/dist/lib/light.js')).watch();
      device = await adapter.requestDevice();
      ${MISTAKES}
      return JSON.stringify({ report: await watcher.report() });`,
      null,
      'replaced',
    );
  }

  test('a page that has overwritten WeakMap and Symbol runs on, and the report tells of the fault', async () => {
    const { report } = await runBehind('functions of its own');
    expect(report.sources[0].faults.count).toBeGreaterThan(0);
  });

  test.each(['zone.js', 'fake timers', 'classes of its own'])('it works in a page with %s', async (name) => {
    const { report, line } = await runBehind(name);
    expect(rootsOf(report)).toEqual([
      `compilation createShaderModule:${line('shader')}`,
      'validation unknown:? (not-placed)',
    ]);
    expect(report.sources[0]).not.toHaveProperty('faults');
  });

  test('the standalone script simulates, also through configure(), and refuses what it cannot', async () => {
    const { adapters, refusals } = await run(
      `const [adapters, refusals] = [[], []];
      for (const change of [() => webgpuErrors.simulate('no-adapter'), () => webgpuErrors.configure({ stacks: 'auto' }), () => webgpuErrors.simulate(),
        () => webgpuErrors.configure({ simulate: ['no-adapter'] }), () => webgpuErrors.configure({ simulate: [] })]) {
        change();
        adapters.push(await navigator.gpu.requestAdapter() !== null);
      }
      for (const settings of [{ simulate: ['rain'] }, { simulate: [{}] }, { simulate: 7 }, { mode: 'light', simulate: ['minimum'] }]) {
        try { webgpuErrors.configure(settings); } catch (error) { refusals.push(error.message); }
      }
      return JSON.stringify({ adapters, refusals });`,
      null,
      'recorded',
    );
    expect(adapters).toEqual([false, false, true, false, true]);
    const reasons = ['"rain" cannot be simulated', 'is a string', 'is a string', `needs the mode 'recording'`];
    expect(refusals).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
  });

  describe('with the extension', () => {
    let withExtension;
    beforeAll(async () => void (withExtension = await launchWithExtension(browser)));
    afterAll(() => withExtension?.close());

    const APP = `import { watch } from '/dist/lib/light.js';
      const watcher = watch();
      await navigator.gpu.requestAdapter({ powerPreference: 'unheard of' }).catch(() => {}); // request
      const device = await (await navigator.gpu.requestAdapter()).requestDevice();
      ${MISTAKES}
      window.report = JSON.stringify(await watcher.report());`;

    test('both have the page’s lines, also for the request that the hook holds', async () => {
      Object.assign(rig.server.routes, {
        '/app.js': APP,
        '/app': `${HEAD}<script type="module" src="/app.js"></script>`,
      });
      const page = await withExtension.newPage();
      await page.goto(`${rig.server.origin}/app`);
      const report = JSON.parse(await (await page.waitForFunction('window.report')).jsonValue());
      const placed = [
        `compilation createShaderModule:${lineOf(APP, '// shader')}`,
        `rejection requestAdapter:${lineOf(APP, '// request')}`,
      ];
      expect(outline(report).sort()).toEqual([...placed, 'validation unknown:? (not-placed)']);

      const tab = await inspect(page);
      onTestFinished(() => tab.close());
      await expect.poll(async () => rootsOf(await tab.report()).slice(0, 2)).toEqual(placed);
      expect(JSON.stringify([report, await tab.report()])).not.toMatch(OUR_FILES);
    });
  });
});
