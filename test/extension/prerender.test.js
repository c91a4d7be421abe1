// Only Chromium prerenders. The test has a browser to itself, since the driver loses track of a tab that changes pages so.
import { expect, onTestFinished, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { launchWithExtension } from '../support/extension';
import { serve } from '../support/server';
import { inspect } from './support/inspect';
import { gpuPage } from './support/pages';

test.runIf(BROWSERS.includes('chromium'))(
  'a prerendered page shows its errors only once the tab goes to it, and is recorded from then on',
  async () => {
    const [server, browser] = await Promise.all([serve(), launchWithExtension('chromium')]);
    onTestFinished(() => Promise.all([browser.close(), server.close()]));
    const waiting = new Promise((resolve) => (server.routes['/wait'] = (_, response) => resolve(response)));
    server.routes['/ahead'] = gpuPage(`fail('early').then(() => fetch('/wait')).then(() => fail('late'));`);
    server.routes['/before'] =
      gpuPage(`fail('before');`) + '<script type="speculationrules">{ "prerender": [{ "urls": ["/ahead"] }] }</script>';

    const tab = await inspect(await browser.newPage());
    await tab.goto(`${server.origin}/before`);
    const response = await waiting;
    await expect.poll(tab.errors).toEqual(['page "before" ×1']);

    await tab.page.evaluate(() => void setTimeout(() => location.assign('/ahead')));
    await expect.poll(tab.errors).toEqual(['page without a call ×1']);
    await expect.poll(tab.text).toContain('Reload for full detail');
    response.end();
    await expect.poll(tab.errors).toEqual(['page "late" ×1', 'page without a call ×1']);
  },
);
