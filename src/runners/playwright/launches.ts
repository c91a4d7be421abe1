/**
 * Gives WebGPU to each browser that Playwright launches, and has it recorded. Changing the fixture `launchOptions` would
 * not do, since a `test.use` replaces that whole, and a project's own fixture may launch a browser itself.
 */
import type { BrowserType, LaunchOptions } from '@playwright/test';
import { forChromium, forFirefox } from '../../node/playwright-launch';
import type { Browsers } from './browsers';

/** Playwright adds the rest of the `configured` options by itself. */
function withWebGpu(type: BrowserType, configured: LaunchOptions, own: LaunchOptions = {}): LaunchOptions {
  const { args, channel, executablePath, firefoxUserPrefs } = configured;
  if (type.name() === 'firefox') return forFirefox({ firefoxUserPrefs, ...own });
  if (type.name() !== 'chromium') return own;
  return forChromium({ args, channel, executablePath, ...own }, () => type.executablePath());
}

/** Gives the function that undoes it. */
export function watchLaunches(type: BrowserType, configured: LaunchOptions, browsers: Browsers): () => void {
  const launch = type.launch.bind(type);
  const launchPersistentContext = type.launchPersistentContext.bind(type);
  type.launch = async (options) => {
    const browser = await launch(withWebGpu(type, configured, options));
    await browsers.watchBrowser(browser);
    return browser;
  };
  type.launchPersistentContext = async (folder, options) => {
    const context = await launchPersistentContext(folder, withWebGpu(type, configured, options));
    await browsers.watchContext(context);
    return context;
  };
  return () => void Object.assign(type, { launch, launchPersistentContext });
}
