import { launchBrowser } from '../../src/node/launch';

/** `BROWSERS=firefox npx vitest run …` narrows a run while developing. */
export const BROWSERS = process.env.BROWSERS?.split(',') ?? ['chromium', 'firefox'];

export const launch = (browser, options) => launchBrowser({ browser, software: true, ...options });
