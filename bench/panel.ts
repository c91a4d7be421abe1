import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { installExtension, openDevtools } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { median } from './median';

interface Timings {
  frames: number[];
  keys: number[];
}

const read = (path: string): Promise<string> => readFile(new URL(path, import.meta.url), 'utf8');

/** How the real panel scrolls and filters with 10,000 distinct problems, as a row of a table. */
export async function panel(name: BrowserName): Promise<string> {
  const args = name === 'chromium' ? ['--window-size=1366,800'] : [];
  const browser = await launchBrowser({ browser: name, extensions: true, args });
  try {
    const folder = `../dist/${name === 'chromium' ? 'chrome' : 'firefox'}`;
    await installExtension(browser, fileURLToPath(new URL(folder, import.meta.url)));
    const devtools = await openDevtools(await browser.newPage());
    await devtools.showPanel();
    const script = (await read('pages/crowded-panel.js')).replace('export default', '');
    const { frames, keys } = await devtools.evaluate<[], Timings>(
      `(${script})(${await read('../test/fixtures/report-v1.json')})`,
    );
    const cell = (times: number[]): string =>
      `${median(times).toFixed(0)} ms, at worst ${Math.max(...times).toFixed(0)}`;
    return `| ${name} | ${cell(frames)} | ${cell(keys)} |`;
  } finally {
    await browser.close();
  }
}
