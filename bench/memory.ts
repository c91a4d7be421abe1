import { installExtension, openDevtools } from '../src/node/devtools';
import { launchBrowser } from '../src/node/launch';
import { builtPath } from '../src/node/package-root';

const CHECKPOINTS = [10_000, 110_000];
const HEAP = '(gc(), gc(), performance.memory.usedJSHeapSize)';

/** Measures the heaps of the page and of the real panel, 100,000 frames apart. Returns the rows of a Markdown table. */
export async function measureMemory(origin: string): Promise<string[]> {
  const args = ['--js-flags=--expose-gc', '--enable-precise-memory-info', '--window-size=1366,800'];
  const browser = await launchBrowser({ browser: 'chromium', software: true, extensions: true, args });
  const rows = ['| Frames | Page | Panel |', '| --- | --- | --- |'];
  try {
    await installExtension(browser, builtPath('chrome'));
    for (const failing of [false, true]) {
      const page = await browser.newPage();
      const devtools = await openDevtools(page);
      await devtools.showPanel();
      await page.goto(`${origin}/bench/pages/`);
      await page.evaluate(`import('./long-run.js').then(async (m) => { window.runTo = await m.prepare(${failing}); })`);
      let reached = 0;
      const heaps: number[][] = [[], []];
      for (const frame of CHECKPOINTS) {
        // Run in steps, because Puppeteer gives up on an evaluation that takes minutes.
        while (reached < frame) await page.evaluate(`runTo(${(reached += 5_000)})`);
        heaps[0]!.push((await page.evaluate(HEAP)) as number);
        heaps[1]!.push(await devtools.evaluate<[], number>(HEAP));
      }
      const cells = heaps.map((sizes) => `${sizes.map((size) => (size / 1e6).toFixed(1)).join(' → ')} MB`);
      rows.push(`| ${failing ? 'Each with an error' : 'Without errors'} | ${cells.join(' | ')} |`);
      await devtools.close();
      await page.close();
    }
    return rows;
  } finally {
    await browser.close();
  }
}
