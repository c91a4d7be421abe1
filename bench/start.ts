import { setTimeout as sleep } from 'node:timers/promises';
import type { Measure } from './comparison';

export const START_FRAMES = 20;
/** Devtools are busy for a moment after a page load, on the cores that the first frames need. */
const SETTLE_MS = 500;

/** Gives the total time of the first frames after a workload's set-up, in each of several fresh tabs. */
export const measureStart: Measure = async (workload, open, { modes, tabs }) => {
  const times = modes.map((): number[] => []);
  for (let sample = 0; sample < tabs; sample++) {
    for (const [index, mode] of modes.entries()) {
      const tab = await open(mode);
      await sleep(SETTLE_MS);
      await tab.prepare(workload);
      times[index]!.push(await tab.time(START_FRAMES));
      await tab.close();
    }
  }
  return times;
};
