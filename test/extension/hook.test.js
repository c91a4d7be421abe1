// The hook is small, and the recorder script comes later. Nothing that happens in between may be lost.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installExtension } from '../../src/node/devtools';
import { CHANNEL_OFFERED, RECORDER_LOADED, RECORDER_NEEDED } from '../../src/page/transport/signals';
import { BROWSERS } from '../support/browsers';
import { extensionFolder, launchForDevtools } from '../support/extension';
import { REPLACERS, replacerRoutes } from '../support/replacers';
import { serve } from '../support/server';
import { backgroundOf } from './support/background';
import { inspect } from './support/inspect';
import { GPU, GPU_SOURCE, gpuPage, html, STANDALONE } from './support/pages';

const script = (code) => `<script>${code}</script>`;
const inline = (label) => html(script(`${GPU_SOURCE}fail('${label}');`));

const FIRST_REQUESTS = script(`self.unhandled = [];
  onunhandledrejection = ({ reason }) => unhandled.push(reason.name);
  const options = { featureLevel: 'none' };
  self.answer = navigator.gpu.requestAdapter(options);
  options.featureLevel = 'changed';
  navigator.gpu.requestAdapter({ powerPreference: 'unheard of' });`);

const ROUTES = {
  '/plain': html(script(`self.recorders = 0; performance.addEventListener('${RECORDER_LOADED}', () => recorders++);`)),
  '/first-requests': html(FIRST_REQUESTS),
  '/first-requests-standalone': html(`<script src="${STANDALONE}"></script>${FIRST_REQUESTS}`),
  '/sandboxed': { body: inline('sandboxed'), headers: { 'content-security-policy': 'sandbox allow-scripts' } },
  '/own.js': `importScripts('${STANDALONE}', '${GPU}'); fail('early').then(() => postMessage('done'));`,
  '/own-shared.js': `importScripts('${STANDALONE}', '${GPU}'); fail('early');`,
};

/** What a page may have done by the time that it asks for an adapter. */
const BEFORE = {
  'has declared globals of its own': `const URL = 1, EventTarget = 2; var origin = 3, GPU = 4; function Event() {} function CustomEvent() {}`,
  'has faked its timers': `self.performance = { now: () => 0, timeOrigin: 0 }; self.setTimeout = () => 0;`,
  'has replaced JSON': `JSON.stringify = JSON.parse = () => 'broken';`,
  'has wrapped requestAdapter': `const { requestAdapter } = GPU.prototype;
    GPU.prototype.requestAdapter = async function (options) { await 0; return requestAdapter.call(this, options); };`,
  'has bound requestAdapter': `navigator.gpu.requestAdapter = navigator.gpu.requestAdapter.bind(navigator.gpu);`,
};

describe.each(BROWSERS)('the hook in %s', (name) => {
  let server, browser, id, background;

  beforeAll(async () => {
    [server, browser] = await Promise.all([serve({ ...ROUTES, ...(await replacerRoutes()) }), launchForDevtools(name)]);
    id = await installExtension(browser, extensionFolder(name));
    background = backgroundOf(name, browser, id);
  });

  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  async function open(path) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(server.origin + path);
    return page;
  }

  async function inspectOnce(page) {
    const tab = await inspect(page);
    onTestFinished(() => tab.devtools.close());
    return tab;
  }

  test('a page gets the recorder with its first request, and once however often it asks', async () => {
    const page = await open('/plain');
    expect(await page.evaluate('navigator.gpu.getPreferredCanvasFormat(), recorders')).toBe(0);
    const flood = `for (let i = 0; i < 1000; i++) performance.dispatchEvent(new Event('${RECORDER_NEEDED}'));`;
    for (let round = 0; round < 2; round++) {
      expect(await page.evaluate(`${flood} navigator.gpu.requestAdapter().then(() => recorders)`)).toBe(1);
    }
  });

  test.each(['/first-requests', '/first-requests-standalone'])(
    'the failed requests of %s are each recorded once, as they were made',
    async (path) => {
      const page = await open(path);
      expect(await page.evaluate('answer')).toBeNull();
      await expect.poll(() => page.evaluate('unhandled')).toEqual(['TypeError']);

      const tab = await inspectOnce(page);
      await expect.poll(async () => (await tab.report()).problems).toHaveLength(2);
      const problems = (await tab.report()).problems.sort((a, b) => a.location.line - b.location.line);
      expect(problems).toMatchObject(
        [4, 6].map((line) => ({ call: 'GPU.requestAdapter', count: 1, location: { url: server.origin + path, line } })),
      );
      expect(JSON.stringify(problems[0].args)).toContain('none');
      expect(await page.evaluate('unhandled')).toEqual(['TypeError']);
    },
  );

  test('the first error is counted when the background has to be started for it', async () => {
    const page = await open('/plain');
    await background.stop();
    await expect.poll(background.running).toBe(false);
    await page.evaluate(`${GPU_SOURCE}fail('cold')`);
    await expect.poll(background.badge).toBe('1');
  });

  test('workers that were started before devtools opened are counted, and show if they record themselves', async () => {
    const page = await open('/plain');
    await page.evaluate(`self.heard = [];
      self.workers = [new Worker('/own.js'), new Worker('data:text/javascript,'), new SharedWorker('/own-shared.js')];
      workers[0].onmessage = ({ data }) => heard.push(data); 0`);
    await expect.poll(() => page.evaluate('heard')).toEqual(['done']);
    expect(await page.evaluate('recorders')).toBe(0);

    const tab = await inspectOnce(page);
    await expect.poll(tab.errors).toEqual(['shared-worker "early" ×1', 'worker "early" ×1']);
    await expect.poll(async () => (await tab.state()).workers).toMatchObject({ started: 2, unrecorded: 1 });
    expect(await page.evaluate('heard')).toEqual(['done']);
  });

  describe('with devtools open', () => {
    let tab;
    beforeAll(async () => {
      const page = await browser.newPage();
      await page.goto(`${server.origin}/plain`);
      tab = await inspect(page);
    });
    afterAll(() => tab.close());

    test.each(Object.keys(BEFORE))('a page that %s is recorded from its first call', async (what) => {
      const path = `/${what.replaceAll(' ', '-')}`;
      const watch = `self.troubles = []; onerror = onunhandledrejection = (trouble) => troubles.push(String(trouble));`;
      server.routes[path] =
        script(watch + BEFORE[what]) +
        gpuPage(`ready.then((device) => {
        device.onuncapturederror = () => (self.heard = true);
        fail('first');
      })`);
      await tab.goto(server.origin + path);
      await expect.poll(tab.errors).toEqual(['page "first" ×1']);
      expect(await tab.page.evaluate('self.heard === true && troubles.join()')).toBe('');
    });

    test.each(Object.keys(REPLACERS))('a page with %s is recorded, and gets the error of its scope', async (what) => {
      const path = `/with-${what.replace(/\W/g, '-')}`;
      server.routes[path] =
        REPLACERS[what] +
        gpuPage(`ready.then(async (device) => {
          device.pushErrorScope('validation');
          await fail('caught');
          self.answer = (await device.popErrorScope())?.constructor.name;
        })`);
      await tab.goto(server.origin + path);
      await expect.poll(tab.errors).toEqual(['page "caught" ×1']);
      await expect.poll(() => tab.page.evaluate('self.answer')).toBe('GPUValidationError');
    });

    test('a frame from a blob is recorded', async () => {
      await tab.goto(`${server.origin}/plain?blob`);
      await tab.page.evaluate((text) => {
        const src = URL.createObjectURL(new Blob([text], { type: 'text/html' }));
        document.documentElement.append(Object.assign(document.createElement('iframe'), { src }));
      }, inline('blob'));
      await expect.poll(tab.errors).toEqual(['frame "blob" ×1']);
    });

    test('a page that its own policy sandboxes is recorded', async () => {
      await tab.goto(`${server.origin}/sandboxed`);
      await expect.poll(tab.errors).toEqual(['page "sandboxed" ×1']);
    });

    // Firefox lets no extension into files until the user allows it.
    if (name === 'chromium')
      test('a file is recorded', async () => {
        const folder = mkdtempSync(join(tmpdir(), 'webgpu-errors-'));
        onTestFinished(() => rmSync(folder, { recursive: true }));
        writeFileSync(join(folder, 'page.html'), inline('file'));
        await tab.goto(pathToFileURL(join(folder, 'page.html')).href);
        await expect.poll(tab.errors).toEqual(['page "file" ×1']);
      });
  });

  const ADAPTER = 'navigator.gpu.requestAdapter().then((adapter) => adapter.constructor.name)';

  test('a page gets its adapter though the recorder never takes over', async () => {
    const page = await open('/plain');
    await page.evaluateOnNewDocument(
      `performance.addEventListener('${CHANNEL_OFFERED}', (event) => event.stopImmediatePropagation())`,
    );
    await page.reload();
    expect(await page.evaluate(ADAPTER)).toBe('GPUAdapter');
    expect(await page.evaluate('String(GPUAdapter.prototype.requestDevice)')).toContain('[native code]');
  });

  test('a page that asks only after the extension has gone gets its adapter', async () => {
    const page = await open('/plain');
    await browser.uninstallExtension(id);
    expect(await page.evaluate(ADAPTER)).toBe('GPUAdapter');
    expect(await page.evaluate('recorders')).toBe(0);
  });
});
