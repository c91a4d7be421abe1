/** `npm start`: installs a browser if needed, builds, and runs `webgpu-errors open`, on the demo by default. */
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import type { Page } from 'puppeteer-core';
import { withLifetime } from '../src/cli/common/lifetime';
import { isHeadless, open, withOpenOptions, type OpenOptions } from '../src/cli/open';
import { runProgram } from '../src/cli/run-program';
import { ensureBrowsers } from '../src/node/install-browsers';
import { PACKAGE_ROOT } from '../src/node/package-root';

async function waitForDemo(page: Page): Promise<void> {
  await page.waitForSelector('body[data-state]', { timeout: 120_000 });
  const failure = await page.evaluate(() => document.querySelector('[data-state=failed] #status')?.textContent);
  if (failure) throw new Error(`The demo did not start. ${failure}`);
}

const program = withOpenOptions(new Command('npm start --'))
  .argument('[page]', 'a URL, an HTML file, or a folder (default: the demo)')
  .option('--no-build', 'use dist/ as it is')
  .exitOverride()
  .action(async (page: string | undefined, options: OpenOptions & { build: boolean }) => {
    ensureBrowsers([options.browser]);
    if (options.build) await (await import('./build-all')).buildAll();
    // npm runs scripts in the checkout, but the user's paths are relative to the folder where they ran npm.
    process.chdir(process.env.INIT_CWD ?? '.');
    const screenshot = resolve(options.screenshot ?? join(PACKAGE_ROOT, `artifacts/panel-${options.browser}.png`));
    const makeAllMistakes = page === undefined && isHeadless(options);
    const demo = join(PACKAGE_ROOT, 'examples') + (makeAllMistakes ? '?make=all' : '');
    const ready = makeAllMistakes ? waitForDemo : undefined;
    await withLifetime((lifetime) => open(page ?? demo, { ...options, screenshot, ready }, lifetime));
  });

await runProgram(program);
