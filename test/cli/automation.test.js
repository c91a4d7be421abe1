import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { formatExamined, formatReport, watchPage } from '../../src/library/automation';
import { findBrowser } from '../../src/node/find-browser';
import { chromiumFlags } from '../../src/node/launch';
import { allowFaults, BREAK_RECORDER, failOnFaults } from '../extension/support/faults';
import { BROWSERS, launch } from '../support/browsers';
import { ONE_CULLED, SCENE } from '../support/scene';
import { serve } from '../support/server';
import { badBuffer, DEVICE, pageWith } from './support';

const DRIVERS = BROWSERS.map((name) => [`Puppeteer with ${name}`, () => launch(name)]);
if (BROWSERS.includes('chromium')) {
  const options = () => ({ executablePath: findBrowser('chromium'), args: chromiumFlags(true) });
  DRIVERS.push(['Playwright with chromium', () => chromium.launch(options())]);
}

let server;
beforeAll(async () => {
  server = await serve({
    '/clean': pageWith(''),
    '/fault': pageWith(`${BREAK_RECORDER} ${badBuffer('unexplained')}`),
    '/first': pageWith(badBuffer('first')),
    '/device': pageWith(`window.bad = (label) => void device.createBuffer({ label, size: 4, usage: 0 });
      window.isRefused = async (size) => {
        device.pushErrorScope('out-of-memory');
        device.createBuffer({ size, usage: GPUBufferUsage.COPY_DST });
        return (await device.popErrorScope()) !== null;
      };`),
    '/shader':
      pageWith(`await (await import('/vendor/gfx.js')).compile(device, await (await fetch('/sky.wgsl')).text());
      (await import('/vendor/gfx.js')).allocate(device);`),
    '/sky.wgsl': '@compute @workgroup_size(1)\nfn main() { let height = horizon * 2; }',
    '/vendor/gfx.js': `export const compile = (device, code) => void device.createShaderModule({ code: '\\n\\n' + code });
      export const allocate = (device) => void ${badBuffer('engine')}`,
    '/draws': '<!doctype html><iframe srcdoc="No WebGPU"></iframe><script type="module" src="/draws.js"></script>',
    '/draws.js': `${DEVICE} ${SCENE} device.createSampler({ mipMapFilter: 'linear' });
      (window.draw = () => frame(${ONE_CULLED}))();\nwindow.done = true;\n//# sourceMappingURL=app.js.map`,
    '/second': `<!doctype html><script type="module" src="/app.js"></script>`,
    '/app.js': `${DEVICE}\n${badBuffer('second')}\nwindow.done = true;\n//# sourceMappingURL=app.js.map`,
    '/app.js.map': JSON.stringify({ version: 3, sources: ['app.ts'], names: [], mappings: 'AAAA;AASA' }),
  });
});
afterAll(() => server.close());

describe.each(DRIVERS)('%s', (_, start) => {
  let browser;
  beforeAll(async () => void (browser = await failOnFaults(await start())));
  afterAll(() => browser.close());

  async function visit(page, path) {
    await page.goto(server.origin + path);
    await page.waitForFunction('window.done');
  }

  test('the report covers every document that the page has shown, source-mapped', async () => {
    const page = await browser.newPage();
    const watcher = await watchPage(page);
    await visit(page, '/first');
    expect((await watcher.report()).problems).toHaveLength(1);
    await visit(page, '/second');
    const report = await watcher.report();
    expect(report.problems.map(({ call, location }) => [call, location.url, location.line])).toEqual([
      ['GPUDevice.createBuffer', `${server.origin}/first`, 2],
      ['GPUDevice.createBuffer', `${server.origin}/app.ts`, 10],
    ]);
    expect(formatReport(report)).toContain('/app.ts:10:1: error: ');
    await page.close();
  });

  test("the lead is in the shader's file, or beneath the paths that are marked as an engine's", async () => {
    const page = await browser.newPage();
    const watcher = await watchPage(page, { engines: ['/vendor/'] });
    await visit(page, '/shader');
    expect((await watcher.report()).problems.map(({ lead }) => [lead.url, lead.line])).toEqual([
      [`${server.origin}/sky.wgsl`, 2],
      [`${server.origin}/shader`, 3],
    ]);
    await page.close();
  });

  test('a correct page has a device, no problem and a silent console, and is remembered once left', async () => {
    const page = await browser.newPage();
    const printed = [];
    page.on('console', (message) => printed.push(message.text()));
    const watcher = await watchPage(page);
    await visit(page, '/clean');
    expect(printed.filter((text) => text.startsWith('webgpu-errors'))).toEqual([]);
    await visit(page, '/clean?again');
    const report = await watcher.report();
    expect(report).toMatchObject({ problems: [], devices: [{}, {}] });
    expect(formatReport(report)).toBe('');
    await page.close();
  });

  test('a fault of the recorder is in the report, whose text is then not empty', async () => {
    allowFaults();
    const page = await browser.newPage();
    const watcher = await watchPage(page);
    await visit(page, '/fault');
    const report = await watcher.report();
    await page.close();
    expect(formatReport(report)).toMatch(/WebGPU Errors itself failed .*boom/);
    expect(formatReport({ ...report, problems: [] })).toMatch(/^WebGPU Errors itself failed/);
  });

  test('the first frames and a later one are explained, source-mapped, and a rule can be off', async () => {
    const page = await browser.newPage();
    const watcher = await watchPage(page, { explain: true, disabledAdvice: ['unknown-member'] });
    await visit(page, '/draws');
    const culled = { advice: { reason: 'culled' }, location: { url: `${server.origin}/app.ts`, line: 10 } };
    const found = { state: 'done', draws: 2, invisible: 1, problems: [culled] };
    expect((await watcher.report()).problems).toMatchObject([culled]);
    expect(await watcher.explain({ timeout: 0 })).toMatchObject(found);

    const whenWaiting = (action) => (progress) => progress.state === 'waiting' && action();
    const later = await watcher.explain({ timeout: Infinity, onProgress: whenWaiting(() => page.evaluate('draw()')) });
    expect(later).toMatchObject(found);
    const stop = new AbortController();
    const options = { timeout: Infinity, signal: stop.signal, onProgress: whenWaiting(() => stop.abort()) };
    expect(await watcher.explain(options)).toMatchObject({ state: 'cancelled', problems: [] });
    expect(formatExamined(await watcher.report())).toMatch(/At the start: 1 of 2 draws.*Later: 1 of 2 draws/s);
    await page.close();
  });

  test('clear() forgets the documents that were left and the present one’s problems, and a repeat is new', async () => {
    const page = await browser.newPage();
    const watcher = await watchPage(page);
    await visit(page, '/first');
    await visit(page, '/device');
    await page.evaluate(`bad('cleared')`);
    await watcher.clear();
    expect(await watcher.report()).toMatchObject({ problems: [], devices: [{}], sources: [{}] });
    await page.evaluate(`bad('again')`);
    await visit(page, '/clean');
    expect((await watcher.report()).problems).toMatchObject([{ count: 1, args: [{ value: { label: 'again' } }] }]);
    await page.close();
  });

  test('a simulation holds in the present document and in later ones, until it is replaced', async () => {
    const page = await browser.newPage();
    const watcher = await watchPage(page, { simulate: 'out-of-memory=1KB' });
    const refused = () => page.evaluate('Promise.all([1024, 4096].map(isRefused))');
    await visit(page, '/device');
    expect(await refused()).toEqual([true, true]);
    await watcher.simulate('out-of-memory=4KB');
    expect(await refused()).toEqual([false, true]);
    await visit(page, '/device?later');
    expect(await refused()).toEqual([false, true]);
    await watcher.simulate();
    expect(await refused()).toEqual([false, false]);
    await expect(watcher.simulate('fire')).rejects.toThrow('"fire" cannot be simulated');
    await page.close();
  });

  test('attaching after the load is an error, not a clean report', async () => {
    const page = await browser.newPage();
    await visit(page, '/first');
    await expect((await watchPage(page)).report()).rejects.toThrow('before page.goto()');
    await page.close();
  });
});
