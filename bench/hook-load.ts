/** What the installed extension costs a page as it loads. */
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'puppeteer-core';
import { installExtension } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { median } from './median';

const TABS = 21;

/** Milliseconds, by what they were spent on. A load for which the extension was not ready lacks its scripts. */
type Times = Record<string, number | undefined>;

interface TraceEvent {
  name: string;
  /** Thread time, in microseconds. */
  tdur?: number;
  args?: { data?: { url?: string } };
}

async function traceLoad(page: Page, url: string): Promise<Times> {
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

async function clockLoad(page: Page, url: string): Promise<Times> {
  await page.goto(url);
  return { Hook: (await page.evaluate('self.hookTime')) as number | undefined };
}

/** Firefox has no trace to ask for, so a copy of its build reads the clock before and after the hook. */
async function addClock(folder: string): Promise<void> {
  const path = join(folder, 'manifest.json');
  const manifest = JSON.parse(await readFile(path, 'utf8')) as { content_scripts: { js: string[]; world?: string }[] };
  const hook = manifest.content_scripts.find(({ world }) => world === 'MAIN')!;
  hook.js = ['before.js', ...hook.js, 'after.js'];
  await writeFile(path, JSON.stringify(manifest));
  await writeFile(join(folder, 'before.js'), 'self.hookStart = performance.now();');
  await writeFile(join(folder, 'after.js'), 'self.hookTime = performance.now() - self.hookStart;');
}

const REQUEST = `(async (start) => (await navigator.gpu.requestAdapter(), performance.now() - start))(performance.now())`;

/** The times of each tab's first load, and of its second. */
async function sample(browser: Browser, load: (page: Page, round: number) => Promise<Times>): Promise<Times[][]> {
  const rounds: Times[][] = [[], []];
  for (let tab = 0; tab < TABS; tab++) {
    const page = await browser.newPage();
    for (const [round, times] of rounds.entries()) times.push(await load(page, round));
    await page.close();
  }
  return rounds;
}

export async function hookLoad(origin: string, name: BrowserName): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), 'webgpu-errors-'));
  const browser = await launchBrowser({ browser: name, extensions: true, software: true });
  const urlOf = (round: number): string => `${origin}/bench/pages/?${round}`;
  const request =
    (what: string) =>
    async (page: Page, round: number): Promise<Times> => {
      await page.goto(urlOf(round));
      return { [what]: (await page.evaluate(REQUEST)) as number };
    };
  try {
    const firefox = name === 'firefox';
    await cp(fileURLToPath(new URL(`../dist/${firefox ? 'firefox' : 'chrome'}`, import.meta.url)), folder, {
      recursive: true,
    });
    if (firefox) await addClock(folder);
    const native = await sample(browser, request('First `requestAdapter`, without the extension'));
    await installExtension(browser, folder);
    const scripts = await sample(browser, (page, round) => (firefox ? clockLoad : traceLoad)(page, urlOf(round)));
    const held = await sample(browser, request('First `requestAdapter`'));

    return [scripts, held, native].flatMap(([first, later]) =>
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
