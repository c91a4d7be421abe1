import { BROWSER_NAMES } from '../src/node/find-browser';
import { ensureBrowsers } from '../src/node/install-browsers';

// The tests take the same variable, to narrow a run.
const wanted = process.env.BROWSERS?.split(',');

try {
  ensureBrowsers(BROWSER_NAMES.filter((name) => wanted?.includes(name) ?? true));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
