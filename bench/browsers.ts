import type { Browser } from 'puppeteer-core';
import { installExtension } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { builtPath } from '../src/node/package-root';
import type { Mode } from './modes';
import type { Options } from './options';

export interface Browsers {
  name: BrowserName;
  of(mode: Mode): Browser;
  close(): Promise<void>;
}

/** An extension's scripts run in every tab, so the modes without it share a second instance of the browser. */
export async function launchBrowsers(name: BrowserName, { modes, gpu }: Options): Promise<Browsers> {
  const byExtension = new Map<boolean, Browser>();
  const close = async (): Promise<void> => {
    await Promise.all([...byExtension.values()].map((browser) => browser.close()));
  };
  const args = name === 'chromium' ? ['--window-size=1366,800'] : [];
  const extensions = modes.some(({ devtools }) => devtools);
  try {
    for (const withExtension of new Set(modes.map(({ extension }) => !!extension))) {
      const browser = await launchBrowser({ browser: name, software: !gpu, extensions, args });
      byExtension.set(withExtension, browser);
      if (withExtension) await installExtension(browser, builtPath(name === 'chromium' ? 'chrome' : 'firefox'));
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { name, of: ({ extension }) => byExtension.get(!!extension)!, close };
}
