import { cpus } from 'node:os';
import type { BrowserName } from '../src/node/find-browser';
import { launchBrowsers } from './browsers';
import { median } from './median';
import type { Mode } from './modes';
import type { Options } from './options';
import { openTab, type Tab } from './tab';
import type { Workload } from './workloads';

/** Returns a list of milliseconds for each mode. Entries with the same index were measured one after the other. */
export type Measure = (workload: Workload, open: (mode: Mode) => Promise<Tab>, options: Options) => Promise<number[][]>;

/** Gives each mode's median time and, unless it is a baseline itself, the median of its ratios to its baseline. */
function formatCells(modes: Mode[], times: number[][]): string[] {
  return modes.map((mode, index) => {
    const own = times[index]!;
    const time = `${median(own).toFixed(2)} ms`;
    const baseline = times[modes.findIndex(({ id }) => id === mode.baseline)];
    if (!baseline) return time;
    return `${median(own.map((value, round) => value / baseline[round]!)).toFixed(2)}× (${time})`;
  });
}

/** Prints a Markdown table with a row for each workload and a column for each mode. */
export async function printComparison(
  name: BrowserName,
  origin: string,
  options: Options,
  caption: string,
  measure: Measure,
): Promise<void> {
  const { modes, workloads, loadDebugger } = options;
  const browsers = await launchBrowsers(name, options);
  try {
    console.log(`\n${await browsers.of(modes[0]!).version()}, ${cpus().length} × ${cpus()[0]?.model}: ${caption}\n`);
    console.log(`| Workload | ${modes.map(({ id }) => id).join(' | ')} |\n|${' --- |'.repeat(modes.length + 1)}`);
    for (const workload of workloads) {
      const times = await measure(workload, (mode) => openTab(browsers, mode, origin, loadDebugger), options);
      console.log(`| ${workload.title} | ${formatCells(modes, times).join(' | ')} |`);
    }
  } finally {
    await browsers.close();
  }
}
