import { join } from 'node:path';
import { installExtension, openDevtools } from '../../src/node/devtools';
import { failOnFaults } from '../extension/support/faults';
import { launch, WINDOW_SIZE } from './browsers';
import { ROOT } from './server';

export { openDevtools };

export const extensionFolder = (name) => join(ROOT, 'dist', name === 'chromium' ? 'chrome' : 'firefox');

/** A browser whose devtools can be driven, with no extension. A fault of the recorder in it fails the test. */
export function launchForDevtools(name, options) {
  const args = name === 'chromium' ? [WINDOW_SIZE, '--force-prefers-reduced-motion'] : [];
  return launch(name, { extensions: true, puppeteer: { networkEnabled: false }, args, ...options }).then(failOnFaults);
}

/** A browser with the extension that `npm run build` made. */
export async function launchWithExtension(name, options) {
  const browser = await launchForDevtools(name, options);
  await installExtension(browser, extensionFolder(name));
  return browser;
}

/** A new tab with devtools open on our panel. A page that it then loads is recorded from its first script. */
export async function openPanel(browser, options) {
  const page = await browser.newPage();
  const devtools = await openDevtools(page, options);
  await devtools.showPanel();
  return {
    page,
    devtools,
    async close() {
      await devtools.close();
      await page.close();
    },
  };
}
