/** Drives the real devtools of either browser. Launch the browser with `extensions: true`. */
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { driveChromium } from './chromium';
import { driveFirefox } from './firefox';
import type { Devtools, DevtoolsOptions } from './types';
import { until } from './until';

export { PANEL_TITLE, type Devtools, type PausedFrame } from './types';

const isFirefox = async (browser: Browser): Promise<boolean> => /firefox/i.test(await browser.version());

/** `folder` is dist/chrome or dist/firefox. Resolves to the extension's id. */
export function installExtension(browser: Browser, folder: string): Promise<string> {
  return browser.installExtension(folder);
}

const fromJson = <T>(text: string): T => (JSON.parse(text) as { value: T }).value;

/** Opens devtools on the console. It needs no extension until `showPanel`. */
export async function openDevtools(page: Page, { canPause = true }: DevtoolsOptions = {}): Promise<Devtools> {
  const driver = await ((await isFirefox(page.browser())) ? driveFirefox(page, canPause) : driveChromium(page));
  const { evaluateInPanel, evaluateInFrame, capture, ...shared } = driver;
  return {
    ...shared,
    async evaluate(code, ...args) {
      const expression = typeof code === 'string' ? code : `(${String(code)})(...${JSON.stringify(args)})`;
      // tsx wraps named functions in calls of its helper `__name`, which the panel lacks, so one is passed in.
      return fromJson<never>(
        await evaluateInPanel(`(async (__name) => JSON.stringify({ value: await (${expression}\n) }))((f) => f)`),
      );
    },
    evaluateInFrame: async (index, expression) =>
      fromJson(await evaluateInFrame(index, `JSON.stringify({ value: (${expression}\n) })`)),
    waitForPause: () => until('the debugger to pause', driver.pausedStack),
    async screenshot(path) {
      const png = await capture();
      if (path) {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, png);
      }
      return png;
    },
  };
}
