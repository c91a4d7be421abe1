import { readFile } from 'node:fs/promises';
import { installExtension, openDevtools } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { builtPath } from '../src/node/package-root';
import { median } from './median';

interface Timings {
  frames: number[];
  keys: number[];
}

const read = (path: string): Promise<string> => readFile(new URL(path, import.meta.url), 'utf8');

/** Times scrolling and filtering in the real panel with 10,000 distinct problems. Returns a row of a Markdown table. */
export async function measurePanel(name: BrowserName): Promise<string> {
  const args = name === 'chromium' ? ['--window-size=1366,800'] : [];
  const browser = await launchBrowser({ browser: name, extensions: true, args });
  try {
    await installExtension(browser, builtPath(name === 'chromium' ? 'chrome' : 'firefox'));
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
