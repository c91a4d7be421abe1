import type { Page } from 'puppeteer-core';
import { openDevtools } from '../src/node/devtools';
import type { BrowserName } from '../src/node/find-browser';
import type { Browsers } from './browsers';
import type { Mode } from './modes';
import type { Workload } from './workloads';

/** The benchmark's page, loaded in one mode. */
export interface Tab {
  prepare(workload: Workload): Promise<void>;
  /** Runs frames of the prepared workload, and returns their total time in milliseconds. */
  time(frames: number): Promise<number>;
  close(): Promise<void>;
}

const IS_WRAPPED = `!Function.prototype.toString.call(GPUQueue.prototype.submit).includes('[native code]')`;

/** The time is main-thread CPU time in Chromium, and wall time inside the frame's function in Firefox. */
async function createFrameTimer(page: Page, name: BrowserName): Promise<Tab['time']> {
  const run = async (frames: number): Promise<number> => (await page.evaluate(`runFrames(${frames})`)) as number;
  if (name === 'firefox') return run;
  const session = await page.createCDPSession();
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const cpuTime = async (): Promise<number> =>
    (await session.send('Performance.getMetrics')).metrics.find((metric) => metric.name === 'TaskDuration')!.value *
    1000;
  return async (frames) => {
    const before = await cpuTime();
    await run(frames);
    return (await cpuTime()) - before;
  };
}

export async function openTab(browsers: Browsers, mode: Mode, origin: string, loadDebugger: boolean): Promise<Tab> {
  const browser = browsers.of(mode);
  // A context of its own gives a mode a process of its own, with its own heap and optimised code. Chromium keeps extensions
  // out of such contexts, so the modes with devtools use the default one. Each is alone there, in its own browser.
  const context = mode.devtools ? undefined : await browser.createBrowserContext();
  const page = await (context ?? browser).newPage();
  const devtools = mode.devtools ? await openDevtools(page, { canPause: loadDebugger }) : undefined;
  if (mode.extension) await devtools?.showPanel();
  await page.goto(`${origin}/bench/pages/`);
  if (mode.standalone) {
    await page.addScriptTag({ url: '/dist/standalone/webgpu-errors.js' });
    await page.evaluate(`webgpuErrors.configure(${JSON.stringify(mode.standalone)})`);
  }
  const timeFrames = await createFrameTimer(page, browsers.name);

  async function checkRecording(): Promise<void> {
    const records = (await page.evaluate(IS_WRAPPED)) as boolean;
    if (records !== !!mode.records) throw new Error(`The ${mode.id} tab is ${records ? '' : 'not '}recording.`);
  }

  return {
    async prepare({ name, scale }) {
      await page.evaluate(
        `import('./workloads.js').then(async (w) => { window.runFrames = await w.prepare('${name}', ${scale}); })`,
      );
      await checkRecording();
    },
    async time(frames) {
      await page.bringToFront();
      const milliseconds = await timeFrames(frames);
      await checkRecording();
      return milliseconds;
    },
    async close() {
      await devtools?.close();
      await (context ?? page).close();
    },
  };
}
