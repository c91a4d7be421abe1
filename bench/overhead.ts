import type { Measure } from './comparison';
import type { Tab } from './tab';

/** Frames that are not counted: the recorder takes more stacks at start-up, and the JIT needs time to optimise. */
export const WARM_UP_FRAMES = 30;
/** One tab can stay slower than another for its whole life, so each mode gets a new tab after this many rounds. */
const ROUNDS_PER_TAB = 7;

/** Gives the time of a frame in each round. The modes take turns, so that a busy moment affects all of them. */
export const measureOverhead: Measure = async (workload, open, { modes, rounds }) => {
  const times = modes.map((): number[] => []);
  const frames = workload.framesPerRound;
  for (let left = rounds; left > 0; left -= ROUNDS_PER_TAB) {
    const tabs: Tab[] = [];
    for (const mode of modes) tabs.push(await open(mode));
    for (const tab of tabs) {
      await tab.prepare(workload);
      // Run in steps, because Puppeteer gives up on an evaluation that takes minutes.
      for (let done = 0; done < WARM_UP_FRAMES; done += frames) await tab.time(Math.min(frames, WARM_UP_FRAMES - done));
    }
    for (let round = 0; round < Math.min(left, ROUNDS_PER_TAB); round++) {
      for (const [index, tab] of tabs.entries()) times[index]!.push((await tab.time(frames)) / frames);
    }
    for (const tab of tabs) await tab.close();
  }
  return times;
};
