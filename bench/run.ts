/** Measures the recorder against native WebGPU. See docs/performance.md for the method. */

import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import type { Browser, Page } from 'puppeteer-core';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowser } from '../src/node/launch';
import { measurePageLoad } from './hook-load';
import { median } from './median';
import { measureMemory } from './memory';
import { measurePanel } from './panel';
import { serveCheckout } from './serve';

const WORKLOADS = [
  { id: 'a', title: '(a) 2,000 draws', name: 'draws', scale: 1, frames: 20 },
  { id: 'b', title: '(b) 300 kernels', name: 'kernels', scale: 1, frames: 20 },
  { id: 'c', title: '(c) three.js, 2,000 meshes', name: 'three', scale: 1, frames: 4 },
  { id: 'a10', title: '(a) × 10', name: 'draws', scale: 10, frames: 3 },
  { id: 'b10', title: '(b) × 10', name: 'kernels', scale: 10, frames: 2 },
];

/** The recorder's settings in each mode. Null means that the recorder is not loaded. */
const MODES = {
  native: null,
  idle: { mode: 'idle' },
  recording: { mode: 'recording' },
  pause: { mode: 'recording', pause: 'every' },
};

type Mode = keyof typeof MODES;
type Workload = (typeof WORKLOADS)[number];

const { values: options } = parseArgs({
  options: {
    browsers: { type: 'string', default: 'chromium,firefox' },
    workloads: { type: 'string', default: WORKLOADS.map(({ id }) => id).join() },
    modes: { type: 'string', default: Object.keys(MODES).join() },
    rounds: { type: 'string', default: '21' },
    memory: { type: 'boolean', default: false },
    load: { type: 'boolean', default: false },
    panel: { type: 'boolean', default: false },
    gpu: { type: 'boolean', default: false },
  },
});
const modes = options.modes.split(',') as Mode[];
/** Rounds that are not counted: the recorder takes more stacks at start-up, and the JIT needs time to optimise. */
const WARM_UP_ROUNDS = 4;
/** One tab can stay slower than another for its whole life, so each mode gets a new tab after this many rounds. */
const ROUNDS_PER_TAB = 7;

/**
 * Returns a function that runs frames and gives the milliseconds per frame: main-thread CPU time in Chromium, and wall
 * time inside the frame function in Firefox.
 */
async function createFrameTimer(page: Page, name: BrowserName): Promise<(frames: number) => Promise<number>> {
  const run = async (frames: number): Promise<number> => (await page.evaluate(`runFrames(${frames})`)) as number;
  if (name === 'firefox') return async (frames) => (await run(frames)) / frames;
  const session = await page.createCDPSession();
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const cpuTime = async (): Promise<number> =>
    (await session.send('Performance.getMetrics')).metrics.find((metric) => metric.name === 'TaskDuration')!.value *
    1000;
  return async (frames) => {
    const before = await cpuTime();
    await run(frames);
    return ((await cpuTime()) - before) / frames;
  };
}

/** Returns, for each mode, its time in each round. */
async function measure(
  browser: Browser,
  name: BrowserName,
  origin: string,
  workload: Workload,
  rounds: number,
): Promise<number[][]> {
  const runs = [];
  for (const mode of modes) {
    // A context of its own gives each mode a process of its own, with its own heap and optimised code.
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.goto(`${origin}/bench/pages/`);
    if (MODES[mode]) {
      await page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });
      await page.evaluate(`webgpuErrors.configure(${JSON.stringify(MODES[mode])})`);
    }
    await page.evaluate(
      `import('./workloads.js').then(async (w) => { window.runFrames = await w.prepare('${workload.name}', ${workload.scale}); })`,
    );
    runs.push({ context, page, time: await createFrameTimer(page, name), times: [] as number[] });
  }
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const { page, time, times } of runs) {
      await page.bringToFront();
      const milliseconds = await time(workload.frames);
      if (round >= 0) times.push(milliseconds);
    }
  }
  for (const { context } of runs) await context.close();
  return runs.map(({ times }) => times);
}

/** Returns a table cell for each mode: the first mode's time, and the others' ratios to it. */
async function compare(browser: Browser, name: BrowserName, origin: string, workload: Workload): Promise<string[]> {
  const all = modes.map((): number[] => []);
  for (let left = Number(options.rounds); left > 0; left -= ROUNDS_PER_TAB) {
    const measured = await measure(browser, name, origin, workload, Math.min(left, ROUNDS_PER_TAB));
    measured.forEach((times, mode) => all[mode]!.push(...times));
  }
  const native = all[0]!;
  return all.map((times, index) =>
    index === 0
      ? `${median(times).toFixed(2)} ms`
      : `${median(times.map((time, round) => time / native[round]!)).toFixed(2)}×`,
  );
}

async function printOverhead(origin: string, name: BrowserName): Promise<void> {
  const browser = await launchBrowser({ browser: name, software: !options.gpu });
  try {
    console.log(`\n${await browser.version()}, ${cpus().length} × ${cpus()[0]?.model}\n`);
    console.log(`| Workload | ${modes.join(' | ')} |\n|${' --- |'.repeat(modes.length + 1)}`);
    for (const workload of WORKLOADS.filter(({ id }) => options.workloads.split(',').includes(id))) {
      console.log(`| ${workload.title} | ${(await compare(browser, name, origin, workload)).join(' | ')} |`);
    }
  } finally {
    await browser.close();
  }
}

const server = await serveCheckout();
const browsers = options.browsers.split(',') as BrowserName[];
if (options.memory) console.log((await measureMemory(server.origin)).join('\n'));
else if (options.load) {
  console.log('| Browser | What | A page load | The first in its process |\n| --- | --- | --- | --- |');
  for (const name of browsers) console.log((await measurePageLoad(server.origin, name)).join('\n'));
} else if (options.panel) {
  console.log('| Browser | A frame of scrolling | A key in the filter |\n| --- | --- | --- |');
  for (const name of browsers) console.log(await measurePanel(name));
} else for (const name of browsers) await printOverhead(server.origin, name);
server.close();
