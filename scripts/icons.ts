/** Draws icons/icon.svg at the sizes that the manifest lists. Run it after changing the drawing. */
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import manifest from '../manifest.json';
import { launchBrowser } from '../src/node/launch';

const inRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

const browser = await launchBrowser({ browser: 'chromium' });
try {
  const page = await browser.newPage();
  await page.setContent(`<body style="margin:0">${await readFile(inRoot('icons/icon.svg'), 'utf8')}`);
  for (const [size, path] of Object.entries(manifest.icons)) {
    await page.setViewport({ width: Number(size), height: Number(size) });
    await page.screenshot({ path: inRoot(path), omitBackground: true });
  }
} finally {
  await browser.close();
}
