import { existsSync } from 'node:fs';
import type { Browser } from 'puppeteer-core';
import { findBrowser } from '../../node/find-browser';
import { launchBrowser, type BrowserOptions } from '../../node/launch';
import { messageOf, withTimeout } from './deadline';
import type { Lifetime, Owned } from './lifetime';

const CLOSE_TIMEOUT_MS = 5_000;
const GPU_CHECK_MS = 15_000;

/** The device files of Mesa, NVIDIA and WSL. */
const LINUX_GPUS = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

/** Starts a browser on the real GPU, or else on a software adapter. Firefox makes that choice by itself. */
export async function startBrowser(lifetime: Lifetime, options: BrowserOptions): Promise<Owned<Browser>> {
  const start = (software: boolean): Promise<Owned<Browser>> => lifetime.own(launch({ ...options, software }), close);
  if (options.browser === 'firefox') return start(false);
  if (options.software || (process.platform === 'linux' && !LINUX_GPUS.some((path) => existsSync(path)))) {
    return start(true);
  }
  const hardware = await start(false);
  if (await withTimeout(GPU_CHECK_MS, hasGpu(hardware.resource)).catch(() => false)) return hardware;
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

async function hasGpu(browser: Browser): Promise<boolean> {
  const page = await browser.newPage();
  // about:blank is not a secure context, so it has no WebGPU.
  await page.goto('chrome://version');
  const found = await page.evaluate(
    `navigator.gpu.requestAdapter().then((adapter) => !adapter.info.isFallbackAdapter)`,
  );
  await page.close();
  return found === true;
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
