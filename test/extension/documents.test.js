import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installExtension } from '../../src/node/devtools';
import { until } from '../../src/node/devtools/until';
import { LIMITS } from '../../src/report/limits';
import { BURST, MIN_COST } from '../../content/message-budget';
import { BROWSERS } from '../support/browsers';
import { extensionFolder, launchForDevtools } from '../support/extension';
import { serve } from '../support/server';
import { backgroundOf } from './support/background';
import { errorsOf, inspect } from './support/inspect';
import { FAILS_AT, GPU, gpuPage, html, otherSite, STANDALONE } from './support/pages';

const STRICT = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";

const ROUTES = {
  '/plain': html('<p>No WebGPU here'),
  '/device': gpuPage(`addEventListener('pageshow', (event) => (self.restored = event.persisted));`),
  '/fails': gpuPage(`fail(location.search.slice(1));`),
  '/strict': {
    body: html(`<script src="${GPU}"></script><script src="/strict.js"></script>`),
    headers: { 'content-security-policy': STRICT },
  },
  '/strict.js': `fail('strict');`,
  '/standalone': html(`<script src="${STANDALONE}"></script><script src="${GPU}"></script>`),
};

/** Whether a call that pages make every frame is the browser's own. */
const isIdle = (page) =>
  page.evaluate(() => /\[native code]/.test(Function.prototype.toString.call(self.GPUQueue.prototype.submit)));

const fail = (page, label, times) => page.evaluate((...args) => self.fail(...args), label, times ?? 1);

describe.each(BROWSERS)('documents in %s', (name) => {
  let server, browser, id, background, tab;

  beforeAll(async () => {
    [server, browser] = await Promise.all([serve({ ...ROUTES }), launchForDevtools(name)]);
    id = await installExtension(browser, extensionFolder(name));
    background = backgroundOf(name, browser, id);
  });

  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  describe('with devtools closed', () => {
    let page;
    beforeAll(async () => (page = await browser.newPage()));

    test('a page wakes the background only once it touches WebGPU', async () => {
      await expect.poll(background.running).toBe(true);
      // Chromium starts a background again if it is stopped with the events of its installation still to come. Events
      // arrive in order, so those are over once it has counted an error.
      await page.goto(`${server.origin}/fails?installed`);
      await expect.poll(background.badge).toBe('1');
      await page.goto('about:blank');
      await background.stop();
      await expect.poll(background.running).toBe(false);
      await page.goto(`${server.origin}/plain`);
      await page.evaluate(
        () => new Promise((resolve) => (new Worker('data:text/javascript,postMessage(0)').onmessage = () => resolve())),
      );
      expect(await background.running()).toBe(false);

      await page.evaluate(() => navigator.gpu.requestAdapter().then(() => {}));
      await expect.poll(background.running).toBe(true);
    });

    test('the badge counts the distinct problems of all iframes, across a stop of the background', async () => {
      server.routes['/two'] = gpuPage() + `<iframe src="${otherSite(server.origin)}/fails?frame"></iframe>`;
      await page.goto(`${server.origin}/two`);
      await fail(page, 'page', 2);
      await expect.poll(background.badge).toBe('2');
      expect(await isIdle(page)).toBe(true);

      await background.stop();
      await fail(page, 'page');
      await page.evaluate(
        () => self.device.createSampler({ maxAnisotropy: 0 }) && self.device.queue.onSubmittedWorkDone(),
      );
      await expect.poll(background.badge).toBe('3');
    });

    test('those errors show once the panel opens, and recording starts', async () => {
      tab = await inspect(page);
      await expect
        .poll(tab.errors)
        .toEqual(['frame without a call ×1', 'page without a call ×1', 'page without a call ×3']);
      await expect.poll(() => isIdle(page)).toBe(false);
    });

    test('the badge is empty on the next page', async () => {
      await tab.goto(`${server.origin}/plain`);
      await expect.poll(background.badge).toBe('');
    });
  });

  describe('frames', () => {
    test('same-origin, cross-origin, srcdoc, sandboxed, blank and late frames are each recorded with their device', async () => {
      server.routes['/frames'] = html(`
        <iframe src="/fails?same"></iframe>
        <iframe src="${otherSite(server.origin)}/fails?cross"></iframe>
        <iframe srcdoc='${gpuPage('fail("srcdoc")')}'></iframe>
        <iframe sandbox="allow-scripts" src="/fails?sandboxed"></iframe>
        <iframe sandbox="allow-scripts" srcdoc='${gpuPage('fail("sandboxed srcdoc")')}'></iframe>`);
      await tab.goto(`${server.origin}/frames`);
      await tab.page.evaluate((text) => {
        const add = (src) => document.body.appendChild(Object.assign(document.createElement('iframe'), src && { src }));
        add('/fails?late');
        // A page that looks into a frame before it has loaded has the browser reuse that window for the document.
        void add('/fails?touched').contentWindow.navigator.gpu;
        const { contentDocument } = add();
        contentDocument.open();
        contentDocument.write(text);
        contentDocument.close();
      }, gpuPage('fail("written")'));

      const labels = ['cross', 'late', 'same', 'sandboxed srcdoc', 'sandboxed', 'srcdoc', 'touched', 'written'];
      await expect.poll(tab.errors).toEqual(labels.map((label) => `frame "${label}" ×1`));
      const { problems, devices, sources } = await tab.report();
      expect(problems.map(({ location }) => location.line)).toEqual(labels.map(() => FAILS_AT));
      expect(new Set(devices.map(({ source }) => source)).size).toBe(labels.length);
      expect(sources.map(({ url }) => url)).toEqual(
        expect.arrayContaining([`${otherSite(server.origin)}/fails?cross`, `${server.origin}/fails?touched`]),
      );
    });

    test('a strict Content Security Policy and Trusted Types make no difference', async () => {
      await tab.goto(`${server.origin}/strict`);
      await expect.poll(tab.errors).toEqual(['page "strict" ×1']);
    });

    test('a page goes on being recorded after document.open()', async () => {
      await tab.goto(`${server.origin}/device`);
      await tab.page.evaluate(() => self.ready.then(() => (document.open(), document.close())));
      await fail(tab.page, 'reopened');
      await expect.poll(tab.errors).toEqual(['page "reopened" ×1']);
    });

    test('the standalone script beside the extension gives no duplicates', async () => {
      await tab.goto(`${server.origin}/standalone`);
      await fail(tab.page, 'both');
      await expect.poll(tab.errors).toEqual(['page "both" ×1']);
      expect(errorsOf(await tab.page.evaluate(() => webgpuErrors.report()))).toEqual(['page "both" ×1']);
    });
  });

  describe('faults', () => {
    test('no error is lost or doubled when the background is stopped mid-stream', async () => {
      await tab.goto(`${server.origin}/device?stream`);
      await tab.page.evaluate(() => {
        self.sent = 0;
        self.stream = setInterval(() => self.fail('stream', (self.sent++, 1)), 10);
      });
      await expect.poll(tab.errors).toHaveLength(1);
      for (let stops = 0; stops < 3; stops++) {
        const { connections } = await tab.state();
        await background.stop();
        await expect.poll(async () => (await tab.state()).connections).toBeGreaterThan(connections);
      }
      const sent = await tab.page.evaluate(() => (clearInterval(self.stream), self.sent));
      await expect.poll(tab.errors).toEqual([`page "stream" ×${sent}`]);
      await expect.poll(async () => (await tab.text()).replace(/[,\s]/g, '')).toContain(String(sent));
    });

    test('a page is idle while devtools are closed, and nothing is lost when they open again', async () => {
      await tab.goto(`${server.origin}/fails?before`);
      await expect.poll(tab.errors).toEqual(['page "before" ×1']);
      await tab.devtools.close();
      await expect.poll(() => isIdle(tab.page)).toBe(true);
      await fail(tab.page, 'between', 2);

      tab = await inspect(tab.page);
      await expect.poll(() => isIdle(tab.page)).toBe(false);
      await fail(tab.page, 'before');
      await expect.poll(async () => (await tab.report()).problems.reduce((sum, { count }) => sum + count, 0)).toBe(4);
      // Firefox's message has no label, so nothing there tells the errors in between from the others.
      const isSameMessage = name === 'firefox';
      expect(await tab.errors()).toEqual(
        isSameMessage ? ['page "before" ×4'] : ['page "before" ×2', 'page without a call ×2'],
      );
      const [{ notes }] = (await tab.report()).problems;
      expect(notes.map(({ code }) => code)).toEqual(isSameMessage ? ['idle'] : []);
    });

    test('recording that starts inside an open scope, encoder and pass is right, or says what it missed', async () => {
      await tab.goto(`${server.origin}/device?open`);
      await tab.devtools.close();
      await expect.poll(() => isIdle(tab.page)).toBe(true);
      await tab.page.evaluate(async () => {
        (await self.ready).pushErrorScope('validation');
        self.encoder = self.device.createCommandEncoder();
        self.pass = self.encoder.beginComputePass();
        self.pass.dispatchWorkgroups(1);
      });

      tab = await inspect(tab.page);
      await expect.poll(() => isIdle(tab.page)).toBe(false);
      const given = await tab.page.evaluate(async () => {
        self.pass.insertDebugMarker('valid');
        self.pass.end();
        self.encoder.finish();
        return (await self.device.popErrorScope()).message;
      });
      const problems = async () => (await tab.report()).problems.filter(({ kind }) => kind !== 'advice');
      await expect.poll(problems).toMatchObject([{ message: given, count: 1, delivered: 1 }]);
      const [{ call, scope, notes }] = await problems();
      expect((await tab.report()).scopes).toMatchObject([{ id: scope, filter: 'validation', open: 0 }]);
      expect([null, 'GPUCommandEncoder.finish']).toContain(call);
      expect(notes.map(({ code }) => code)).toContain('started-late');
    });

    test('an exception in the last task of a page reaches the panel, and belongs to the earlier page', async () => {
      await tab.goto(`${server.origin}/device?leaving`);
      // On a busy machine, the page may get its device before the recorder has its settings.
      await expect.poll(() => isIdle(tab.page)).toBe(false);
      await tab.page.evaluate(
        (next) =>
          void self.ready.then((device) => {
            try {
              device.createBuffer({ label: 'last words' });
            } catch {
              location.href = next;
            }
          }),
        `${otherSite(server.origin)}/fails?next`,
      );
      await expect.poll(tab.errors).toEqual(['page "next" ×1']);
      await expect.poll(async () => (await tab.earlier()).problems.map(({ kind }) => kind)).toContain('exception');
      expect((await tab.report()).problems).toHaveLength(1);
    });

    test('a change of the URL within a document is no navigation', async () => {
      await tab.page.evaluate(() => history.pushState(null, '', '/elsewhere'));
      await tab.page.evaluate(
        () =>
          self.device.createSampler({ label: 'pushed', maxAnisotropy: 0 }) && self.device.queue.onSubmittedWorkDone(),
      );
      await expect.poll(tab.errors).toEqual(['page "next" ×1', 'page "pushed" ×1']);
    });

    test('a device that is lost with verdicts outstanding is reported, and so are the errors that the browser gave', async () => {
      await tab.goto(`${server.origin}/device?lost`);
      const given = await tab.page.evaluate(async () => {
        const device = await self.ready;
        device.pushErrorScope('validation');
        device.createSampler({ label: 'outstanding', maxAnisotropy: 0 });
        const popped = device.popErrorScope();
        device.destroy();
        return (await popped) !== null;
      });
      const kinds = async () => (await tab.report()).problems.map(({ kind, count }) => `${kind} ×${count}`).sort();
      await expect.poll(kinds).toEqual(['device-lost ×1', ...(given ? ['validation ×1'] : [])]);
    });
  });

  describe('an untrusted page', () => {
    const forge = (target, texts) =>
      target.evaluate((texts) => texts.forEach((text) => self.forge('update', text)), texts);
    let script;

    beforeAll(async () => {
      // Gives the page the channel to the relay, which it could otherwise reach only through the recorder.
      script = await tab.page.evaluateOnNewDocument(() => {
        const dispatch = EventTarget.prototype.dispatchEvent;
        const grab = (node) =>
          (self.forge = (type, detail) => void dispatch.call(node, new CustomEvent(type, { detail })));
        performance.addEventListener('webgpu-errors:offer', (event) => grab(event.relatedTarget), true);
      });
      server.routes['/hostile'] =
        gpuPage(`fail('honest')`) + `<iframe src="${otherSite(server.origin)}/fails?forger"></iframe>`;
      await tab.goto(`${server.origin}/hostile`);
      await until('both errors', async () => (await tab.errors()).length === 2);
    });

    afterAll(() => tab.page.removeScriptToEvaluateOnNewDocument(script.identifier));

    /** Messages arrive in order, so once this one is in, the forged ones before it have had their effect. */
    async function settle(target, label) {
      await target.evaluate(
        (label) => self.device.createSampler({ label, maxAnisotropy: 0 }) && self.device.queue.onSubmittedWorkDone(),
        label,
      );
      await expect.poll(async () => (await tab.errors()).join()).toContain(label);
    }

    test("a frame cannot overwrite or clear another frame's record", async () => {
      const frame = tab.page.frames()[1];
      const { sources } = await tab.report();
      const source = sources.find(({ kind }) => kind === 'page');
      const own = { ...source, id: 'forged', url: 'forged' };
      await forge(
        frame,
        [source, { ...source, kind: 'shared-worker' }, own].map((each) =>
          JSON.stringify({ source: each, reset: true }),
        ),
      );
      await settle(frame, 'after forging');
      expect((await tab.report()).sources.map(({ id }) => id)).toContain('forged');
      expect(await tab.errors()).toContain('page "honest" ×1');
    });

    test('malformed and huge messages are dropped, and the panel goes on', async () => {
      const { refused } = await tab.state();
      await forge(tab.page, ['', '{', 'null', '[]', '{"source":7}', '{"source":{"id":"x"},"problems":[{"id":{}}]}']);
      await tab.page.evaluate((limit) => {
        self.forge('update', JSON.stringify({ source: { id: 'huge' }, padding: 'x'.repeat(limit) }));
        self.forge('update', { not: 'text' });
        self.forge('summary', '{"problems":-1e99,"workers":{"started":"many","native":[{"url":{},"reason":"csp"},7]}}');
      }, LIMITS.update);
      await settle(tab.page, 'after malformed');
      expect((await tab.state()).refused).toBe(refused + 1);
      expect((await tab.state()).workers).toEqual({ enabled: false, started: 0, unrecorded: 0, native: [] });
      await expect.poll(tab.text).toContain('after malformed');
    });

    test('a flood is cut off, reaches no other tab, and costs no real error', async () => {
      const other = await inspect(await browser.newPage());
      await other.goto(`${server.origin}/fails?other`);
      await expect.poll(other.errors).toEqual(['page "other" ×1']);
      await tab.page.bringToFront();

      const { updates } = await tab.state();
      const flood = 20_000;
      await tab.page.evaluate((flood) => {
        for (let i = 0; i < flood; i++) self.forge('update', '{"source":{"id":"flood"}}');
        self.device.createQuerySet({ label: 'during the flood', type: 'occlusion', count: 1e6 });
        return self.device.queue.onSubmittedWorkDone();
      }, flood);
      await expect.poll(tab.errors).toContain('page "during the flood" ×1');
      const arrived = (await tab.state()).updates - updates;
      expect(arrived).toBeGreaterThan(BURST / MIN_COST / 2);
      expect(arrived).toBeLessThan(flood / 2);

      expect(await other.state()).toMatchObject({ refused: 0 });
      expect(await other.errors()).toEqual(['page "other" ×1']);
      expect((await tab.errors()).join()).not.toContain('other');
      await other.close();
      await tab.page.bringToFront();
    });
  });

  test('a page opens no channel to workers, which could cost it its place in the cache, until it has one', async () => {
    server.routes['/counts'] = html(`<script>
      self.channels = 0;
      self.BroadcastChannel = new Proxy(BroadcastChannel, { construct: (Type, args) => (channels++, new Type(...args)) });
    </script>`);
    // The panel hears of a page without WebGPU only through the roll call, which also calls the workers.
    await tab.goto(`${server.origin}/counts`);
    expect(await tab.page.evaluate('navigator.serviceWorker.getRegistrations().then(() => channels)')).toBe(0);
    await tab.page.evaluate(`void new SharedWorker('data:text/javascript,')`);
    await expect.poll(() => tab.page.evaluate('channels')).toBe(1);
  });

  // Last in this tab, since Puppeteer cannot navigate a page that Firefox has restored.
  test('a page that returns from the back/forward cache has its errors again, once, and is still recorded', async () => {
    // Firefox does not cache a page with a request under way, such as the panel's for a source map.
    const offline = '<script>self.fetch = () => Promise.reject(new Error("offline"));</script>';
    server.routes['/child'] = offline + ROUTES['/fails'];
    server.routes['/cached'] = offline + ROUTES['/device'] + '<iframe src="/child?child"></iframe>';
    await tab.goto(`${server.origin}/cached`);
    await fail(tab.page, 'cached');
    await expect.poll(tab.errors).toEqual(['frame "child" ×1', 'page "cached" ×1']);
    await tab.goto(`${server.origin}/plain`);
    expect(await tab.errors()).toEqual([]);

    await tab.page.evaluate(() => void setTimeout(() => history.back()));
    await expect.poll(tab.errors).toEqual(['frame "child" ×1', 'page "cached" ×1']);
    expect(await tab.page.evaluate('restored')).toBe(true);
    await tab.page.evaluate(
      () => self.device.createSampler({ label: 'back', maxAnisotropy: 0 }) && self.device.queue.onSubmittedWorkDone(),
    );
    await expect.poll(tab.errors).toEqual(['frame "child" ×1', 'page "back" ×1', 'page "cached" ×1']);
  });

  describe('when the extension goes', () => {
    const stillWorks = (page) =>
      page.evaluate(async () => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        device.pushErrorScope('validation');
        device.createSampler({ maxAnisotropy: 0 });
        return (await device.popErrorScope()).constructor.name;
      });

    test.each([
      ['removed', () => browser.uninstallExtension(id)],
      ['updated', () => installExtension(browser, extensionFolder(name))],
    ])('after it is %s the page runs on, idle and without an error of ours', async (how, change) => {
      await tab.close();
      if (how === 'updated') await installExtension(browser, extensionFolder(name));
      tab = await inspect(await browser.newPage());
      await tab.connected();
      await tab.goto(`${server.origin}/fails?before`);
      await expect.poll(tab.errors).toEqual(['page "before" ×1']);
      await tab.page.evaluate(() => {
        self.troubles = [];
        for (const type of ['error', 'unhandledrejection']) addEventListener(type, () => self.troubles.push(type));
      });

      await change();
      await tab.devtools.close();
      expect(await stillWorks(tab.page)).toBe('GPUValidationError');
      await fail(tab.page, 'after');
      await expect.poll(() => isIdle(tab.page)).toBe(true);
      expect(await tab.page.evaluate('troubles')).toEqual([]);
    });
  });
});
