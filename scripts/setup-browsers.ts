/** Installs the browsers that the tests need, or says how to. */
import { BROWSER_NAMES } from '../src/node/find-browser';
import { ensureBrowsers } from '../src/node/install-browsers';

// With BROWSERS=chromium the tests run only in that browser, so only that one is needed.
const wanted = process.env.BROWSERS?.split(',');

try {
  ensureBrowsers(BROWSER_NAMES.filter((name) => wanted?.includes(name) ?? true));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
