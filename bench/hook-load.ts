/** Measures the time that the installed extension adds to a page load. */
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'puppeteer-core';
import { installExtension } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { builtPath } from '../src/node/package-root';
import { median } from './median';

const TABS = 21;

/** Milliseconds, by the name of what was timed. Undefined when the page loaded before the extension was ready. */
type Times = Record<string, number | undefined>;

interface TraceEvent {
  name: string;
  /** Thread time, in microseconds. */
  tdur?: number;
  args?: { data?: { url?: string } };
}

async function timeLoadByTrace(page: Page, url: string): Promise<Times> {
  await page.tracing.start({ categories: ['devtools.timeline'] });
  await page.goto(url);
  const { traceEvents } = JSON.parse(new TextDecoder().decode(await page.tracing.stop())) as {
    traceEvents: TraceEvent[];
  };
  const timeOf = (script: string): number | undefined => {
    const run = traceEvents.findLast(
      ({ name, args }) => name === 'EvaluateScript' && args?.data?.url?.includes(script),
    );
    return run?.tdur && run.tdur / 1000;
  };
  return { Hook: timeOf('/hook.'), Relay: timeOf('/relay.') };
}

async function timeLoadByClock(page: Page, url: string): Promise<Times> {
  await page.goto(url);
  return (await page.evaluate('({ Hook: self.hookTime, Relay: self.relayTime })')) as Times;
}

/** Puppeteer cannot trace Firefox, so a copy of the build gets scripts that read the clock around hook and relay. */
async function addClock(folder: string): Promise<void> {
  const path = join(folder, 'manifest.json');
  const manifest = JSON.parse(await readFile(path, 'utf8')) as { content_scripts: { js: string[]; world?: string }[] };
  for (const script of manifest.content_scripts) {
    // The relay has a global object of its own, and reaches the page's through `wrappedJSObject`.
    const [name, page] = script.world === 'MAIN' ? ['hook', 'self'] : ['relay', 'window.wrappedJSObject'];
    script.js = [`before-${name}.js`, ...script.js, `after-${name}.js`];
    await writeFile(join(folder, `before-${name}.js`), 'globalThis.startTime = performance.now();');
    await writeFile(join(folder, `after-${name}.js`), `${page}.${name}Time = performance.now() - startTime;`);
  }
  await writeFile(path, JSON.stringify(manifest));
}

const TIME_REQUEST_ADAPTER = `(async (start) => (await navigator.gpu.requestAdapter(), performance.now() - start))(performance.now())`;

/** Loads the page twice in each of several tabs. Returns the times of the first loads, then those of the second loads. */
async function sample(browser: Browser, load: (page: Page, round: number) => Promise<Times>): Promise<Times[][]> {
  const rounds: Times[][] = [[], []];
  for (let tab = 0; tab < TABS; tab++) {
    const page = await browser.newPage();
    for (const [round, times] of rounds.entries()) times.push(await load(page, round));
    await page.close();
  }
  return rounds;
}

export async function measurePageLoad(origin: string, name: BrowserName): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), 'webgpu-errors-'));
  const browser = await launchBrowser({ browser: name, extensions: true, software: true });
  const urlOf = (round: number): string => `${origin}/bench/pages/?${round}`;
  const timeRequest =
    (what: string) =>
    async (page: Page, round: number): Promise<Times> => {
      await page.goto(urlOf(round));
      return { [what]: (await page.evaluate(TIME_REQUEST_ADAPTER)) as number };
    };
  try {
    const firefox = name === 'firefox';
    await cp(builtPath(firefox ? 'firefox' : 'chrome'), folder, { recursive: true });
    if (firefox) await addClock(folder);
    const native = await sample(browser, timeRequest('First `requestAdapter`, without the extension'));
    await installExtension(browser, folder);
    const scripts = await sample(browser, (page, round) =>
      (firefox ? timeLoadByClock : timeLoadByTrace)(page, urlOf(round)),
    );
    const withExtension = await sample(browser, timeRequest('First `requestAdapter`'));

    return [scripts, withExtension, native].flatMap(([first, later]) =>
      Object.keys(first![0]!).map((what) => {
        const cell = (loads: Times[]): string => `${median(loads.flatMap((times) => times[what] ?? [])).toFixed(2)} ms`;
        return `| ${name} | ${what} | ${cell(later!)} | ${cell(first!)} |`;
      }),
    );
  } finally {
    await browser.close();
    await rm(folder, { recursive: true });
  }
}
