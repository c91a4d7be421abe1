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

async function traceLoad(page: Page, url: string): Promise<TraceEvent[]> {
  await page.tracing.start({ categories: ['devtools.timeline'] });
  await page.goto(url);
  return (JSON.parse(new TextDecoder().decode(await page.tracing.stop())) as { traceEvents: TraceEvent[] }).traceEvents;
}

/** A load for which the extension was not ready has no such event. */
function medianTime(loads: TraceEvent[][], script: string): string {
  const runs = ({ name, args }: TraceEvent): boolean =>
    name === 'EvaluateScript' && args?.data?.url?.includes(`/${script}.`) === true;
  return `${(median(loads.flatMap((events) => events.findLast(runs)?.tdur ?? [])) / 1000).toFixed(1)} ms`;
}

/** What the installed extension's scripts cost a page that does not use WebGPU, from Chromium's own trace. */
export async function hookLoad(origin: string): Promise<string> {
  const browser = await launchBrowser({ browser: 'chromium', extensions: true });
  try {
    await installExtension(browser, fileURLToPath(new URL('../dist/chrome', import.meta.url)));
    const first: TraceEvent[][] = [];
    const later: TraceEvent[][] = [];
    for (let tab = 0; tab < 7; tab++) {
      const page = await browser.newPage();
      for (let load = 0; load < 4; load++) {
        (load === 0 ? first : later).push(await traceLoad(page, `${origin}/bench/pages/?${load}`));
      }
      await page.close();
    }
    const rows = ['hook', 'relay'].map(
      (script) => `| ${script} | ${medianTime(later, script)} | ${medianTime(first, script)} |`,
    );
    return ['| Script | A page load | The first in its process |', '| --- | --- | --- |', ...rows].join('\n');
  } finally {
    await browser.close();
  }
}
