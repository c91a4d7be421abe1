import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Page } from 'puppeteer-core';
import type { LocalCertificate } from '../node/certificates';
import { installExtension, openDevtools, PANEL_TITLE } from '../node/devtools';
import type { BrowserName } from '../node/find-browser';
import { builtPath } from '../node/package-root';
import type { Simulation } from '../protocol/simulation';
import { printable, printableLine } from '../report/printable';
import { startBrowser, type StartedBrowser } from './common/browser';
import { checkSelectors, clickWhenThere } from './common/click';
import { messageOf, withTimeout } from './common/deadline';
import type { Lifetime } from './common/lifetime';
import { acceptDialogs, navigate } from './common/navigate';
import { resolveTargets, unusedHeaders, type TargetOptions } from './common/targets';
import { browserOption, clickOption, simulateOption, withLoadOptions } from './options';
import { readPanel } from './read-panel';
import { simulateInPanel } from './simulate-in-panel';

export interface OpenOptions extends TargetOptions {
  browser: BrowserName;
  headless?: boolean;
  screenshot?: string;
  simulate?: Simulation[];
  root?: string;
  software?: boolean;
  experimental?: boolean;
  insecure?: boolean;
  click?: string[];
  /** Without a display, the panel is read once this has settled. */
  ready?: (page: Page) => Promise<unknown>;
}

const LOAD_MS = 60_000;
/** A page that is still starting may not listen for a click yet. One that never stops loading gets the `timeout`. */
const BEFORE_CLICK = { idleTime: 1_000, timeout: 5_000 };
/** A window must fit a laptop's screen; a screenshot should hold many rows. */
export const LAYOUTS = {
  window: { width: 1280, height: 860, panel: 320 },
  headless: { width: 1366, height: 1200, panel: 900 },
};

export function withOpenOptions(command: Command): Command {
  command
    .description(
      'Opens the page in a browser with the extension installed and devtools on its panel. ' +
        'With no display it runs headless, prints what the panel shows and saves a screenshot.',
    )
    .addOption(browserOption())
    .addOption(clickOption())
    .addOption(simulateOption())
    .option('--headless', 'behave as with no display')
    .option('--screenshot <file>', 'where a headless run saves its PNG');
  return withLoadOptions(command);
}

export function isHeadless({ headless }: OpenOptions): boolean {
  const { platform, env } = process;
  if (headless) return true;
  if (platform === 'darwin' || platform === 'win32') return Boolean(env.CI || env.SSH_CONNECTION);
  return !env.DISPLAY && !env.WAYLAND_DISPLAY;
}

export const extensionPath = (browser: BrowserName): string => builtPath(browser === 'chromium' ? 'chrome' : 'firefox');

/** Starts a browser with a window of this size, in which the extension can be installed and devtools driven. */
export async function startForDevtools(
  options: OpenOptions,
  { width, height }: { width: number; height: number },
  lifetime: Lifetime,
  certificate?: LocalCertificate | null,
): Promise<StartedBrowser> {
  const { browser, software, experimental, insecure } = options;
  const args =
    browser === 'chromium' ? [`--window-size=${width},${height}`] : [`--width=${width}`, `--height=${height}`];
  return startBrowser(lifetime, {
    browser,
    software,
    experimental,
    insecure,
    trusted: certificate ? [certificate] : [],
    headless: isHeadless(options),
    extensions: true,
    args,
  });
}

/** Waits for a navigation that has begun, in a page whose dialogs nobody can answer. */
export async function loadHeadless(page: Page, loading: Promise<unknown>): Promise<void> {
  acceptDialogs(page);
  await withTimeout(LOAD_MS, loading, () => 'Timed out waiting for the page to load.');
}

async function clickAll(page: Page, selectors: readonly string[]): Promise<void> {
  const stop = new AbortController();
  try {
    for (const selector of selectors) {
      await page.waitForNetworkIdle(BEFORE_CLICK).catch(() => undefined);
      let obstacle: string | null = null;
      const clicking = clickWhenThere(page, selector, (why) => (obstacle = why), stop.signal);
      await withTimeout(LOAD_MS, clicking, () => `Timed out waiting to click ${selector}. ${obstacle ?? ''}`.trim());
    }
  } finally {
    stop.abort();
  }
}

export async function open(argument: string, options: OpenOptions, lifetime: Lifetime): Promise<void> {
  const cannotOpen = (error: unknown): never => {
    throw new Error(`Could not open ${argument}: ${messageOf(error)}`, { cause: error });
  };
  const [target] = await resolveTargets(argument, lifetime, options.root, options).catch(cannotOpen);
  if (!target) return;
  for (const note of unusedHeaders(target, options)) console.error(note);
  const { click = [] } = options;
  const headless = isHeadless(options);
  const extension = extensionPath(options.browser);
  const layout = LAYOUTS[headless ? 'headless' : 'window'];
  const { resource: browser, preamble } = await startForDevtools(options, layout, lifetime, target.certificate);
  const closed = new Promise((done) => browser.once('disconnected', done));

  await installExtension(browser, extension);
  const page = (await browser.pages())[0] ?? (await browser.newPage());
  await checkSelectors(page, click);
  if (preamble) await page.evaluateOnNewDocument(preamble);
  const devtools = await openDevtools(page);
  await devtools.dock('bottom', layout.panel);
  await devtools.showPanel();
  await simulateInPanel(devtools, options.simulate);
  // The page loads last, so that it is recorded from its first script.
  const loading = navigate(page, target.url);

  if (!headless) {
    // A failed load leaves the window open, since the user's server may still be starting. The load is not awaited,
    // since a page that is paused in the debugger never finishes it.
    loading
      .then(() => clickAll(page, click))
      .catch((error: unknown) => browser.connected && console.error(printable(messageOf(error))));
    console.log(
      `${printableLine(target.url)} is open, with devtools on ${PANEL_TITLE}. Close the browser or press Ctrl-C.`,
    );
    await closed;
    return;
  }
  await loadHeadless(page, loading).catch(cannotOpen);
  await options.ready?.(page);
  await clickAll(page, click);
  const lines = await readPanel(page, devtools);
  const screenshot = resolve(options.screenshot ?? 'webgpu-errors.png');
  await devtools.screenshot(screenshot);
  console.log(`The ${PANEL_TITLE} panel in headless ${options.browser}, on ${printableLine(target.name)}:\n`);
  console.log(lines.map(printableLine).join('\n'));
  console.log(`\nScreenshot: ${screenshot}`);
}
