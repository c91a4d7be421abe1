/** The browser of `npm run dev`: one tab with devtools on the panel, replaced after each build. */
import type { Browser, Page } from 'puppeteer-core';
import type { Lifetime } from '../src/cli/common/lifetime';
import { navigate } from '../src/cli/common/navigate';
import { extensionPath, isHeadless, LAYOUTS, loadHeadless, startForDevtools, type OpenOptions } from '../src/cli/open';
import { readPanel } from '../src/cli/read-panel';
import { installExtension, openDevtools } from '../src/node/devtools';
import { printableLine } from '../src/report/printable';

export class DevBrowser {
  private tab: Page | undefined;
  private docked = false;

  private constructor(
    private readonly browser: Browser,
    private readonly options: OpenOptions,
    private url: string,
  ) {}

  static async start(url: string, options: OpenOptions, lifetime: Lifetime): Promise<DevBrowser> {
    // Without the preamble that goes with turning them off, Chromium must keep its experimental APIs.
    const { resource: browser } = await startForDevtools({ ...options, experimental: true }, LAYOUTS.window, lifetime);
    const started = new DevBrowser(browser, options, url);
    [started.tab] = await browser.pages();
    return started;
  }

  onClose(listener: () => void): void {
    this.browser.once('disconnected', listener);
  }

  /** Loads the extension from dist/, then the panel, then the page, so that the page is recorded from its first script. */
  async reload(): Promise<void> {
    const tab = await this.replaceTab();
    // Installing over the running copy keeps the extension's stored settings, which removing it first would delete.
    await installExtension(this.browser, extensionPath(this.options.browser));
    const devtools = await openDevtools(tab);
    // Only the first time, so that devtools stay wherever the developer moves them.
    if (!this.docked) await devtools.dock('bottom', LAYOUTS.window.panel);
    this.docked = true;
    await devtools.showPanel();

    const loading = navigate(tab, this.url);
    if (isHeadless(this.options)) {
      await loadHeadless(tab, loading);
      console.log((await readPanel(tab, devtools)).map(printableLine).join('\n'));
    } else {
      // Not awaited: a page that pauses in the debugger never finishes loading, and the window shows any failure.
      loading.catch(() => undefined);
    }
  }

  /** A new tab works whatever became of the old one, which may be paused, hung or closed. */
  private async replaceTab(): Promise<Page> {
    const old = this.tab;
    this.tab = await this.browser.newPage();
    if (old && !old.isClosed()) {
      // Stay on the page that the developer has navigated to.
      if (/^https?:/.test(old.url())) this.url = old.url();
      await old.close();
    }
    return this.tab;
  }
}
