import { parseArgs } from 'node:util';
import type { BrowserName } from '../src/node/find-browser';
import { MODES, type Mode } from './modes';
import { WORKLOADS, type Workload } from './workloads';

export interface Options {
  browsers: BrowserName[];
  workloads: Workload[];
  modes: Mode[];
  rounds: number;
  /** How many fresh tabs `--start` times for each mode. */
  tabs: number;
  gpu: boolean;
  /** Whether Firefox's devtools load their debugger. Chromium's always do. */
  loadDebugger: boolean;
  measurement: 'overhead' | 'start' | 'memory' | 'load' | 'panel';
}

/** Picks from `choices` by a list of ids with commas, or by `all`. */
function pick<T extends { id: string }>(flag: string, list: string, choices: T[]): T[] {
  if (list === 'all') return choices;
  return list.split(',').map((id) => {
    const choice = choices.find((candidate) => candidate.id === id);
    if (!choice) throw new Error(`--${flag} takes all, or any of ${choices.map(({ id }) => id).join()}, not "${id}".`);
    return choice;
  });
}

function count(flag: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${flag} takes a whole number above 0, not "${text}".`);
  return Number(text);
}

export function readOptions(): Options {
  const { values } = parseArgs({
    options: {
      browsers: { type: 'string', default: 'all' },
      workloads: { type: 'string', default: 'all' },
      modes: { type: 'string', default: 'devtools,extension' },
      rounds: { type: 'string', default: '21' },
      tabs: { type: 'string', default: '5' },
      gpu: { type: 'boolean', default: false },
      'no-debugger': { type: 'boolean', default: false },
      start: { type: 'boolean', default: false },
      memory: { type: 'boolean', default: false },
      load: { type: 'boolean', default: false },
      panel: { type: 'boolean', default: false },
    },
  });
  const browsers = pick<{ id: BrowserName }>('browsers', values.browsers, [{ id: 'chromium' }, { id: 'firefox' }]);
  return {
    browsers: browsers.map(({ id }) => id),
    workloads: pick('workloads', values.workloads, WORKLOADS),
    modes: pick('modes', values.modes, MODES),
    rounds: count('rounds', values.rounds),
    tabs: count('tabs', values.tabs),
    gpu: values.gpu,
    loadDebugger: !values['no-debugger'],
    measurement: (['memory', 'load', 'panel', 'start'] as const).find((flag) => values[flag]) ?? 'overhead',
  };
}
