import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { installExtension } from '../../src/node/devtools';
import { BROWSERS } from '../support/browsers';
import { extensionFolder, launchForDevtools, openDevtools } from '../support/extension';
import { serve } from '../support/server';
import { backgroundOf } from './support/background';
import { inspect } from './support/inspect';
import { FAILS_AT, GPU, gpuPage, STANDALONE } from './support/pages';

/** Twice as long as a browser lets an idle background live. */
const PAUSE_MS = 60_000;

// Both browsers at once, since they mostly wait.
test.concurrent.for(BROWSERS)(
  'in %s a panel first picked during a pause shows it, and a long pause that outlives the background loses nothing',
  { timeout: 240_000 },
  async (name, { expect, onTestFinished }) => {
    const [server, browser] = await Promise.all([serve({ '/': gpuPage() }), launchForDevtools(name)]);
    onTestFinished(() => Promise.all([browser.close(), server.close()]));
    const background = backgroundOf(name, browser, await installExtension(browser, extensionFolder(name)));
    const page = await browser.newPage();
    await page.goto(server.origin);
    const devtools = await openDevtools(page);
    await expect
      .poll(() => page.evaluate(`/native code/.test(Function.prototype.toString.call(GPUQueue.prototype.submit))`))
      .toBe(false);
    await page.reload();
    await page.addScriptTag({ url: STANDALONE });
    await page.evaluate(() => {
      webgpuErrors.configure({ pause: 'first' });
      setTimeout(() => self.fail('paused', 3));
    });

    const stack = await devtools.waitForPause();
    const over = sleep(PAUSE_MS);
    expect(stack.find(({ url }) => url.startsWith('http'))).toMatchObject({ url: server.origin + GPU, line: FAILS_AT });
    await devtools.showPanel();
    await expect.poll(() => devtools.evaluate(() => document.body.textContent)).toMatch(/Paused.*createTexture/s);

    const tab = await inspect(page, devtools);
    const connections = async () => (await tab.state()).connections;
    await expect.poll(connections).toBe(1);
    await background.stop();
    await expect.poll(connections).toBe(2);
    await over;
    await background.stop();
    await expect.poll(connections).toBeGreaterThan(2);
    expect(await tab.text()).toMatch(/Paused.*createTexture/s);

    await devtools.resume();
    await expect.poll(tab.errors).toEqual(['page "paused" ×3']);
    expect((await tab.report()).sources).toMatchObject([
      { mode: 'recording', startedLate: false, pause: { state: 'resumed' } },
    ]);
  },
);
