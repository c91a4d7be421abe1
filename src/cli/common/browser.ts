import type { Browser } from 'puppeteer-core';
import { askAdapter, hideWgslFeatures } from '../../node/experimental';
import { findBrowser } from '../../node/find-browser';
import { lacksGpu, launchBrowser, type BrowserOptions } from '../../node/launch';
import { messageOf, withTimeout } from './deadline';
import type { Lifetime, Owned } from './lifetime';

const CLOSE_TIMEOUT_MS = 5_000;
const GPU_CHECK_MS = 15_000;

export interface StartedBrowser extends Owned<Browser> {
  /** Code to run in each document and worker, before the page's own. It may be empty. */
  preamble: string;
}

/** Starts a browser on the real GPU, or else on a software adapter. Firefox makes that choice by itself. */
export async function startBrowser(lifetime: Lifetime, options: BrowserOptions): Promise<StartedBrowser> {
  if (options.browser === 'firefox') return { ...(await lifetime.own(launch(options), close)), preamble: '' };

  async function start(software: boolean): Promise<StartedBrowser & { hasGpu: boolean }> {
    // For a page's other servers on this machine, whose certificates cannot be known beforehand.
    const args = ['--allow-insecure-localhost', ...(options.args ?? [])];
    const started = await lifetime.own(launch({ ...options, software, args }), close);
    const adapter = await withTimeout(GPU_CHECK_MS, askAdapter(started.resource)).catch(() => null);
    const preamble = hideWgslFeatures(adapter?.refusedWgsl ?? []);
    return { ...started, preamble, hasGpu: adapter !== null && !adapter.isFallback };
  }

  if (options.software || lacksGpu()) return start(true);
  const hardware = await start(false);
  if (hardware.hasGpu) return hardware;
  // Chromium falls back to its software adapter by itself, but without the software flags that cannot draw to a canvas.
  await hardware.release();
  return start(true);
}

async function launch(options: BrowserOptions): Promise<Browser> {
  const path = findBrowser(options.browser);
  try {
    return await launchBrowser({ ...options, ownSignals: true });
  } catch (error) {
    throw new Error(`${path} did not start: ${messageOf(error).trim()}`, { cause: error });
  }
}

async function close(browser: Browser): Promise<void> {
  const closing = browser.close();
  try {
    await withTimeout(CLOSE_TIMEOUT_MS, closing);
  } catch {
    browser.process()?.kill('SIGKILL');
    // Puppeteer removes the profile once the process has gone.
    await withTimeout(CLOSE_TIMEOUT_MS, closing);
  }
}
