/** Makes docs/images from the demo in real devtools: `npm run build && npx tsx scripts/screenshots.ts`. */
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installExtension, openDevtools, type Devtools } from '../src/node/devtools';
import { until } from '../src/node/devtools/until';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { serveFolder } from '../src/cli/common/file-server';
import { builtPath, PACKAGE_ROOT } from '../src/node/package-root';

interface Shot {
  file: string;
  browser: BrowserName;
  theme: 'light' | 'dark';
  dock: Parameters<Devtools['dock']>;
  /** Ids of the demo's buttons. */
  mistakes: string;
  /** Texts of the tabs, buttons and rows to click, in order. */
  clicks: string[];
  pause?: boolean;
}

const SHOTS: Shot[] = [
  {
    file: 'panel.png',
    browser: 'chromium',
    theme: 'light',
    dock: ['bottom', 520],
    mistakes: 'nested-scopes,bad-draw,cascade,destroyed,repeated,wgsl-error,exception,unknown-member',
    clicks: ['mesh3.indices'],
  },
  {
    file: 'shaders.png',
    browser: 'firefox',
    theme: 'dark',
    dock: ['bottom', 250],
    mistakes: 'wgsl-error,wgsl-warning',
    clicks: ['Shaders', '1 error'],
  },
  {
    file: 'side.png',
    browser: 'firefox',
    theme: 'light',
    dock: ['right', 400],
    mistakes: 'bad-draw,destroyed',
    clicks: ['drawIndexed'],
  },
  {
    file: 'pause.png',
    browser: 'chromium',
    theme: 'dark',
    dock: ['bottom', 430],
    mistakes: 'bad-draw',
    clicks: [],
    pause: true,
  },
  {
    file: 'nothing-drawn.png',
    browser: 'chromium',
    theme: 'light',
    dock: ['bottom', 430],
    mistakes: 'data-wrong-type,invisible-draw',
    clicks: ['Why is nothing drawn?', 'Show why'],
  },
  {
    file: 'data.png',
    browser: 'firefox',
    theme: 'dark',
    dock: ['bottom', 430],
    mistakes: 'data-wrong-type,data-not-finite,rewritten-before-submit,fractional-count',
    clicks: ['light.count'],
  },
  {
    file: 'simulate.png',
    browser: 'chromium',
    theme: 'light',
    dock: ['bottom', 300],
    mistakes: '',
    clicks: ['Simulate', 'Minimum device', 'Lose the device now'],
  },
  { file: 'overview.png', browser: 'chromium', theme: 'light', dock: ['bottom', 400], mistakes: '', clicks: [] },
];

/** The panel gives no signal when its source lines and syntax colours have loaded, so a screenshot waits this long. */
const SETTLE_MS = 2_500;

const click = (devtools: Devtools, selector: string, text: string): Promise<unknown> =>
  until(`"${text}" in the panel`, () =>
    devtools.evaluate(`(() => {
      const element = [...document.querySelectorAll(${JSON.stringify(selector)})]
        .find(({ textContent, ariaLabel }) => (ariaLabel ?? textContent).includes(${JSON.stringify(text)}));
      element?.click();
      return Boolean(element);
    })()`),
  );

async function takeScreenshot(
  { file, browser: name, theme, dock, mistakes, clicks, pause }: Shot,
  origin: string,
): Promise<void> {
  const args = name === 'chromium' ? ['--window-size=1280,800'] : ['--width=1280', '--height=800'];
  const browser = await launchBrowser({ browser: name, software: true, extensions: true, args });
  try {
    await installExtension(browser, builtPath(name === 'chromium' ? 'chrome' : 'firefox'));
    const page = await browser.newPage();
    const devtools = await openDevtools(page);
    await devtools.setTheme(theme);
    await devtools.dock(...dock);
    await devtools.showPanel();
    await page.goto(`${origin}/?make=${mistakes}`);
    await page.waitForSelector('body[data-state=ready]');
    await sleep(SETTLE_MS);
    if (pause) {
      await devtools.evaluate(`(() => {
        const menu = document.querySelector('select[aria-label=Pause]');
        menu.value = 'first';
        menu.dispatchEvent(new Event('change', { bubbles: true }));
      })()`);
      await page.reload();
      await devtools.waitForPause();
      // Devtools switch to their debugger shortly after the pause. Switch back only after that.
      await sleep(SETTLE_MS);
      await devtools.showPanel();
    }
    for (const text of clicks) await click(devtools, 'button, label, [role=treeitem]', text);
    await sleep(SETTLE_MS);
    await devtools.screenshot(join(PACKAGE_ROOT, 'docs/images', file));
    console.log(`docs/images/${file}`);
  } finally {
    await browser.close();
  }
}

const wanted = process.argv.slice(2);
await mkdir(join(PACKAGE_ROOT, 'docs/images'), { recursive: true });
const server = await serveFolder(join(PACKAGE_ROOT, 'examples'));
try {
  for (const shot of SHOTS)
    if (wanted.length === 0 || wanted.includes(shot.file)) await takeScreenshot(shot, server.origin);
} finally {
  await server.close();
}
