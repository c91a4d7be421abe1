import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { installExtension } from '../src/node/devtools';
import { launchBrowser } from '../src/node/launch';
import { median } from './median';

interface TraceEvent {
  name: string;
  /** Thread time, in microseconds. */
  tdur?: number;
  args?: { data?: { url?: string } };
}

/** Empty when the extension was not ready for this load. */
async function timeOneLoad(page: Page, url: string): Promise<number[]> {
  await page.tracing.start({ categories: ['devtools.timeline'] });
  await page.goto(url);
  const { traceEvents } = JSON.parse(new TextDecoder().decode(await page.tracing.stop())) as {
    traceEvents: TraceEvent[];
  };
  const hooks = traceEvents.filter(
    ({ name, args }) => name === 'EvaluateScript' && args?.data?.url?.includes('/hook.'),
  );
  return hooks.slice(-1).flatMap(({ tdur }) => (tdur ? tdur / 1000 : []));
}

/** What the installed extension's hook costs a page that does not use WebGPU, from Chromium's own trace. */
export async function hookLoad(origin: string): Promise<string> {
  const browser = await launchBrowser({ browser: 'chromium', extensions: true });
  try {
    await installExtension(browser, fileURLToPath(new URL('../dist/chrome', import.meta.url)));
    const first: number[] = [];
    const later: number[] = [];
    for (let tab = 0; tab < 5; tab++) {
      const page = await browser.newPage();
      for (let load = 0; load < 4; load++) {
        (load === 0 ? first : later).push(...(await timeOneLoad(page, `${origin}/bench/pages/?${load}`)));
      }
      await page.close();
    }
    return `Hook at page load: ${median(later).toFixed(2)} ms; ${median(first).toFixed(2)} ms in a new renderer process`;
  } finally {
    await browser.close();
  }
}
