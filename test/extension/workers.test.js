import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installExtension } from '../../src/node/devtools';
import { BROWSERS } from '../support/browsers';
import { extensionFolder, launchForDevtools, openDevtools } from '../support/extension';
import { serve } from '../support/server';
import { BEHAVIOURS } from './native/behaviours';
import { inspect } from './support/inspect';
import { FAILS_AT, GPU, GPU_SOURCE, html, otherSite, STANDALONE } from './support/pages';

const ANSWERS = '/test/extension/native/answers.js';
const withPolicy = (body, policy) => ({ body, headers: { 'content-security-policy': policy } });

const ISOLATED = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

const ROUTES = {
  '/': html(),
  '/syntax.js': '\n let (;',
  '/throws.js': '\n  throw new RangeError("at the top");',
  '/own-policy.js': withPolicy(
    `try { eval('1'); postMessage('ran'); } catch (e) { postMessage(e.name); }`,
    "script-src 'self'",
  ),
  '/redirect': (_, response) => response.writeHead(302, { location: `${ANSWERS}?moved` }).end(),
  '/referrer': (request, response) => response.end(request.headers.referer ?? 'none'),

  '/classic.js': `importScripts('.${GPU}'); fail(name || 'classic');`,
  '/module.js': `import '.${GPU}'; await fail('module');`,
  '/parent.js': `self.child = new Worker('classic.js', { name: 'nested' });`,
  '/closes.js': `importScripts('${GPU}'); fail('closes').then(() => close());`,
  '/one-shot.js': `importScripts('${GPU}'); fail('one-shot').then(() => postMessage('done'));`,
  '/first-script': html(`<script>const URL = 'a name of the page'; var origin = 0; new Worker('classic.js');</script>`),
  '/kinds': html(`<script>
    const blob = URL.createObjectURL(new Blob([${JSON.stringify(`${GPU_SOURCE}fail('blob');`)}]));
    self.workers = [new Worker('classic.js'), new Worker('module.js', { type: 'module' }), new Worker('parent.js'), new Worker(blob)];
    URL.revokeObjectURL(blob);
  </script>`),

  '/no-blobs': withPolicy(html(), "worker-src 'self'"),
  '/blobs-but-no-eval': withPolicy(html(), "script-src 'self' blob:"),
  '/no-connections': withPolicy(html(), "connect-src 'self'"),
  '/meta-policy': html(`<meta http-equiv="Content-Security-Policy" content="script-src 'self'">`),
  '/trusted-types': withPolicy(html(), "require-trusted-types-for 'script'"),
  '/only-blob-workers': withPolicy(html(), "script-src 'self'; worker-src blob:"),
  '/isolated': { body: html(), headers: ISOLATED },
  '/atomics.js': {
    body: `importScripts('${GPU}'); onmessage = ({ data }) => fail('isolated').then(() => postMessage(Atomics.add(data, 0, 1)));`,
    headers: ISOLATED,
  },
  '/evaluates.js': `onmessage = ({ data }) => postMessage([eval('data.byteLength'), location.pathname]);`,

  '/own.js': `importScripts('${STANDALONE}', '${GPU}'); onmessage = ({ data }) => fail(data).then(() => postMessage(data));`,
  '/own-parent.js': `importScripts('${STANDALONE}'); const child = new Worker('own.js'); child.postMessage('nested');
    child.onmessage = ({ data }) => postMessage(data);`,
  '/library.js': `import { watch } from '/dist/lib/index.js'; watch(); await import('${GPU}'); fail('library');`,
  '/own-shared.js': `importScripts('${STANDALONE}', '${GPU}'); fail('shared');`,
  '/own-service.js': `importScripts('${STANDALONE}');
    if (navigator.gpu) importScripts('${GPU}');
    oninstall = (event) => event.waitUntil(self.fail?.('service'));
    onmessage = ({ source }) => source.postMessage('gpu' in navigator);`,
};

const observe = (page, name) =>
  page.evaluate(`import('/test/extension/native/behaviours.js').then((m) => m.BEHAVIOURS[${JSON.stringify(name)}]())`);

const runTensorFlow = (page, message) =>
  page.evaluate((message) => {
    const worker = new Worker('/test/extension/support/tensorflow.js');
    worker.postMessage(message);
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = (event) => reject(new Error(event.message));
    });
  }, message);

/** Starts a worker that loads the standalone script, and keeps all that the page hears from it. */
const startOwn = (page, script, label) =>
  page.evaluate(
    (script, label) => {
      self.heard = [];
      self.worker = new Worker(script);
      self.worker.addEventListener('message', ({ data }) => self.heard.push(data), true);
      self.worker.postMessage(label);
    },
    script,
    label,
  );

describe.each(BROWSERS)('workers in %s', (name) => {
  const native = new Map();
  let server, browser, tab;
  const workers = async () => (await tab.state()).workers;

  beforeAll(async () => {
    [server, browser] = await Promise.all([serve(ROUTES), launchForDevtools(name)]);
    const page = await browser.newPage();
    await page.goto(server.origin);
    for (const behaviour in BEHAVIOURS) native.set(behaviour, await observe(page, behaviour));
    native.set('tensorflow', await runTensorFlow(page, 'run'));
    await installExtension(browser, extensionFolder(name));
    await page.goto(server.origin);
    tab = await inspect(page);
  });

  async function reopenDevtools(options) {
    await tab.devtools.close();
    tab = await inspect(tab.page, await openDevtools(tab.page, options));
  }

  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  describe('with the switch off', () => {
    test('the panel says that the page has started workers that it does not record', async () => {
      await tab.goto(`${server.origin}/kinds`);
      await expect.poll(workers).toEqual({ enabled: false, started: 4, unrecorded: 4, native: [] });
      await expect.poll(tab.text).toMatch(/4 workers/);
      expect(await tab.errors()).toEqual([]);
    });

    test('a worker that loads the standalone script shows in its own tab only, and the page hears none of it', async () => {
      await tab.goto(`${server.origin}/`);
      const other = await inspect(await browser.newPage());
      await other.goto(`${server.origin}/`);
      await Promise.all([startOwn(tab.page, '/own.js', 'first tab'), startOwn(other.page, '/own.js', 'second tab')]);

      await expect.poll(tab.errors).toEqual(['worker "first tab" ×1']);
      await expect.poll(other.errors).toEqual(['worker "second tab" ×1']);
      expect(await tab.errors()).toEqual(['worker "first tab" ×1']);
      await expect.poll(() => tab.page.evaluate('heard')).toEqual(['first tab']);
      await expect.poll(workers).toMatchObject({ started: 1, unrecorded: 0 });

      await tab.page.evaluate(`void (self.shared = new SharedWorker('/own-shared.js'))`);
      await expect.poll(tab.errors).toContain('shared-worker "shared" ×1');
      expect(await other.errors()).toEqual(['worker "second tab" ×1']);
      await other.close();
      await tab.page.bringToFront();
    });

    test('a nested worker that loads the standalone script shows through a parent that does too', async () => {
      await tab.goto(`${server.origin}/`);
      await startOwn(tab.page, '/own-parent.js', 'unused');
      await expect.poll(tab.errors).toEqual(['worker "nested" ×1']);
      await expect.poll(() => tab.page.evaluate('heard')).toEqual(['nested']);
    });

    test('a service worker that loads the standalone script shows in the panel, where it has WebGPU', async () => {
      await tab.goto(`${otherSite(server.origin)}/`);
      const hasWebGpu = await tab.page.evaluate(async () => {
        const { serviceWorker } = navigator;
        self.registration = await serviceWorker.register('/own-service.js');
        (await serviceWorker.ready).active.postMessage('');
        return new Promise((resolve) => (serviceWorker.onmessage = ({ data }) => resolve(data)));
      });
      // Firefox has none there yet.
      if (name === 'chromium') expect(hasWebGpu).toBe(true);
      await expect.poll(tab.errors).toEqual(hasWebGpu ? ['service-worker "service" ×1'] : []);
      await tab.page.evaluate(() => self.registration.unregister());
    });

    test('a worker that calls watch() from the library shows in the panel', async () => {
      await tab.goto(`${server.origin}/?library`);
      await tab.page.evaluate(`void new Worker('/library.js', { type: 'module' })`);
      await expect.poll(tab.errors).toEqual(['worker "library" ×1']);
    });
  });

  describe('with the switch on', () => {
    beforeAll(async () => {
      await tab.goto(`${server.origin}/`);
      await tab.setWorkers(true);
      await tab.goto(`${server.origin}/?on`);
    });

    test.each(Object.keys(BEHAVIOURS))('%s is as without the extension', async (behaviour) => {
      expect(native.get(behaviour)).toBeDefined();
      expect(await observe(tab.page, behaviour)).toEqual(native.get(behaviour));
    });

    test('of those workers, only the ones that could not be recorded started natively', async () => {
      const reasons = async () =>
        (await workers()).native.map(({ url, reason }) => `${url.replace(server.origin, '')} ${reason}`).sort();
      await expect
        .poll(reasons)
        .toEqual([
          '/missing.js not-loaded',
          '/own-policy.js csp',
          '/syntax.js not-loaded',
          'data:text/javascript,postMessage(origin) data-url',
        ]);
      expect(await workers()).toMatchObject({ enabled: true, unrecorded: 0 });
    });

    test('classic, module, blob and nested workers are recorded, with stacks that name the real files', async () => {
      await tab.goto(`${server.origin}/kinds`);
      await expect
        .poll(tab.errors)
        .toEqual(['blob', 'classic', 'module', 'nested'].map((kind) => `worker "${kind}" ×1`));

      const { problems, sources } = await tab.report();
      const blob = await tab.page.evaluate('blob');
      const urls = ['/classic.js', '/classic.js', '/module.js'].map((path) => server.origin + path);
      expect(sources.map(({ url }) => url).sort()).toEqual([blob, ...urls]);
      for (const { call, location, stack, source } of problems) {
        const url = sources.find(({ id }) => id === source).url === blob ? blob : server.origin + GPU;
        expect({ call, location }).toMatchObject({
          call: 'GPUDevice.createTexture',
          location: { url, line: FAILS_AT },
        });
        expect(stack.filter((frame) => !frame.url.startsWith(server.origin) && frame.url !== blob)).toEqual([]);
      }
      await expect.poll(tab.text).toContain('nested');
    });

    test("a worker of the page's first script is recorded, whatever globals the page declares", async () => {
      await tab.goto(`${server.origin}/first-script`);
      await expect.poll(tab.errors).toEqual(['worker "classic" ×1']);
    });

    test('the error of a worker that ends right after it is not lost', async () => {
      await tab.goto(`${server.origin}/`);
      await tab.page.evaluate(() => {
        new Worker('/closes.js');
        new Worker('/one-shot.js').onmessage = ({ target }) => target.terminate();
      });
      await expect.poll(tab.errors).toEqual(['worker "closes" ×1', 'worker "one-shot" ×1']);
    });

    test('a recorded worker that loads the standalone script too reports each error once', async () => {
      await tab.goto(`${server.origin}/?both`);
      await startOwn(tab.page, '/own.js', 'both');
      await expect.poll(() => tab.page.evaluate('heard')).toEqual(['both']);
      await expect.poll(tab.errors).toEqual(['worker "both" ×1']);
    });

    test.each([
      ['/no-blobs', 'csp', 'Content Security Policy'],
      ['/blobs-but-no-eval', 'csp', 'Content Security Policy'],
      ['/no-connections', 'csp', 'Content Security Policy'],
      ['/meta-policy', 'csp', 'Content Security Policy'],
      ['/trusted-types', 'trusted-types', 'Trusted Types'],
    ])('under the policy of %s a worker starts natively, and the panel says why', async (path, reason, words) => {
      await tab.goto(server.origin + path);
      const results = await tab.page.evaluate((trusted) => {
        self.violations = [];
        document.addEventListener('securitypolicyviolation', (event) => self.violations.push(event.effectiveDirective));
        const policy = trusted && self.trustedTypes.createPolicy('test', { createScriptURL: (url) => url });
        const start = (type) => {
          const worker = new Worker(policy ? policy.createScriptURL('/evaluates.js') : '/evaluates.js', { type });
          const buffer = new ArrayBuffer(8);
          worker.postMessage(buffer, [buffer]);
          return new Promise(
            (resolve) => (worker.onmessage = worker.onerror = ({ data, type }) => resolve(data ?? type)),
          );
        };
        return Promise.all(['classic', 'module'].map(start));
      }, reason === 'trusted-types');

      expect(results).toEqual([0, 1].map(() => [8, '/evaluates.js']));
      await expect
        .poll(async () => (await workers()).native)
        .toEqual([{ url: `${server.origin}/evaluates.js`, reason }]);
      await expect.poll(tab.text).toContain(words);
      expect(await tab.page.evaluate('violations')).toEqual([]);
    });

    test('a blob that the policy allows as a worker but not as a script still starts, revoked or not', async () => {
      await tab.goto(`${server.origin}/only-blob-workers`);
      const answers = await tab.page.evaluate(() =>
        Promise.all(
          ['classic', 'module'].map((type) => {
            const url = URL.createObjectURL(new Blob(['postMessage(location.href)'], { type: 'text/javascript' }));
            const worker = new Worker(url, { type });
            URL.revokeObjectURL(url);
            return new Promise((resolve) => (worker.onmessage = worker.onerror = ({ data }) => resolve(data === url)));
          }),
        ),
      );
      expect(answers).toEqual([true, true]);
      await expect.poll(async () => (await workers()).native[0]?.reason).toBe('csp');
    });

    test('a worker of an isolated page shares memory with it, and is recorded', async () => {
      await tab.goto(`${server.origin}/isolated`);
      const shared = await tab.page.evaluate(async () => {
        const memory = new Int32Array(new SharedArrayBuffer(4));
        const worker = new Worker('/atomics.js');
        worker.postMessage(memory);
        await new Promise((resolve) => (worker.onmessage = worker.onerror = resolve));
        return memory[0];
      });
      expect(shared).toBe(1);
      await expect.poll(tab.errors).toEqual(['worker "isolated" ×1']);
    });

    test('the debugger stops in the call that fails in a worker, and the panel hears of it meanwhile', async () => {
      await tab.goto(`${server.origin}/?debugger`);
      await reopenDevtools({ canPause: true });
      onTestFinished(() => reopenDevtools({ canPause: false }));
      // Set before the page loads: a worker does not wait for a change that is still on its way.
      await tab.configure({ pause: 'first' });
      await tab.goto(`${server.origin}/first-script?pause`);

      const stack = await tab.devtools.waitForPause();
      expect(stack.find(({ url }) => url.startsWith('http'))).toMatchObject({
        url: server.origin + GPU,
        line: FAILS_AT,
      });
      const pauses = async () => (await tab.report()).sources.map(({ pause }) => pause);
      await expect
        .poll(pauses)
        .toMatchObject([{ state: 'paused', timing: 'in-call', call: 'GPUDevice.createTexture' }]);

      await tab.devtools.resume();
      await tab.configure({ pause: 'off' });
      await expect.poll(tab.errors).toEqual(['worker "classic" ×1']);
    });

    test('TensorFlow.js gives the same numbers, and an error planted in it is found', async () => {
      await tab.goto(`${server.origin}/?tensorflow`);
      expect(native.get('tensorflow').backend).toBe('webgpu');
      expect(new Set(native.get('tensorflow').numbers).size).toBeGreaterThan(100);
      expect(await runTensorFlow(tab.page, 'run')).toEqual(native.get('tensorflow'));
      await expect.poll(async () => (await tab.report()).shaders.length).toBeGreaterThan(0);
      expect((await tab.report()).problems).toEqual([]);

      await runTensorFlow(tab.page, 'plant');
      const related = async () => (await tab.report()).problems.flatMap((problem) => problem.related);
      const destroyed = {
        call: 'GPUBuffer.destroy',
        location: expect.objectContaining({ url: expect.stringMatching(/support\/tensorflow\.js$/) }),
      };
      await expect.poll(related).toContainEqual(expect.objectContaining(destroyed));
    });

    test('the switch holds for one origin, and not for another port of the same host', async () => {
      const another = await serve(ROUTES);
      await tab.goto(`${another.origin}/first-script`);
      await expect.poll(workers).toEqual({ enabled: false, started: 1, unrecorded: 1, native: [] });
      await another.close();
    });

    test('switched on for a page, it also covers the frames of other sites that have started workers', async () => {
      server.routes['/playground'] = html(`<iframe src="${otherSite(server.origin)}/first-script"></iframe>`);
      await tab.goto(`${server.origin}/playground`);
      await expect.poll(workers).toMatchObject({ unrecorded: 1 });
      await tab.setWorkers(true);
      await tab.page.reload();
      await expect.poll(tab.errors).toEqual(['worker "classic" ×1']);
    });

    test('the switch is remembered across an update of the extension', async () => {
      await tab.devtools.close();
      await installExtension(browser, extensionFolder(name));
      tab = await inspect(tab.page);
      await tab.connected();
      await tab.goto(`${server.origin}/?updated`);
      await expect.poll(workers).toMatchObject({ enabled: true });
      await tab.goto(`${server.origin}/first-script`);
      await expect.poll(tab.errors).toEqual(['worker "classic" ×1']);
    });

    test('switched off again, workers start natively', async () => {
      await tab.setWorkers(false);
      await tab.goto(`${server.origin}/first-script`);
      await expect.poll(workers).toEqual({ enabled: false, started: 1, unrecorded: 1, native: [] });
    });
  });
});
