import { existsSync } from 'node:fs';
import { cp, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchBrowser } from '../../src/node/launch';
import { ROOT } from './server';

/** `BROWSERS=firefox npx vitest run …` narrows a run while developing. */
export const BROWSERS = process.env.BROWSERS?.split(',') ?? ['chromium', 'firefox'];

export const WINDOW_SIZE = '--window-size=1366,800';

/** Without a GPU, drawing a browser's toolbars is a third of what a page load costs. These flags hide them. */
export const NO_TOOLBARS = { chromium: [WINDOW_SIZE, '--start-fullscreen'], firefox: ['--kiosk'] };

/** No animated toolbar and no history, and a script that may be cached is compiled once. */
const QUICK_PREFS = {
  'ui.prefersReducedMotion': 1,
  'places.history.enabled': false,
  'dom.script_loader.experimental.navigation_cache': true,
  'dom.script_loader.bytecode_cache.strategy': -1,
};

/** Firefox starts a third faster with its own code compiled. It discards these files when its version changes. */
const COMPILED = join(ROOT, 'node_modules/.cache/firefox-profile');
const COMPILED_FILES = ['startupCache', 'compatibility.ini'];

async function keepCompiled(profile) {
  await mkdir(join(COMPILED, '..'), { recursive: true });
  const draft = await mkdtemp(`${COMPILED}-`);
  try {
    for (const file of COMPILED_FILES) await cp(join(profile, file), join(draft, file), { recursive: true });
    await rename(draft, COMPILED);
  } catch {
    // Another test file was first, or Firefox was closed before it wrote them.
    await rm(draft, { recursive: true });
  }
}

async function launchFirefox(options) {
  const userDataDir = await mkdtemp(join(tmpdir(), 'webgpu-errors-profile-'));
  const isCompiled = existsSync(COMPILED);
  if (isCompiled) await cp(COMPILED, userDataDir, { recursive: true });
  const puppeteer = { ...options.puppeteer, userDataDir, extraPrefsFirefox: QUICK_PREFS };
  const browser = await launchBrowser({ ...options, puppeteer });
  const close = browser.close.bind(browser);
  browser.close = async () => {
    await close();
    if (!isCompiled) await keepCompiled(userDataDir);
    await rm(userDataDir, { recursive: true, force: true, maxRetries: 5 });
  };
  return browser;
}

/** With Chromium's experimental APIs, since the recorder must cope with methods that it does not know. */
export const launch = (browser, options) =>
  (browser === 'firefox' ? launchFirefox : launchBrowser)({ browser, software: true, experimental: true, ...options });
