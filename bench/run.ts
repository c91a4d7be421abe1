/** Runs the measurement that the command line asks for. See docs/performance.md for the methods. */

import { printComparison, type Measure } from './comparison';
import { measurePageLoad } from './hook-load';
import { measureMemory } from './memory';
import { readOptions, type Options } from './options';
import { measureOverhead, WARM_UP_FRAMES } from './overhead';
import { measurePanel } from './panel';
import { serveCheckout } from './serve';
import { measureStart, START_FRAMES } from './start';

const options = readOptions();
const server = await serveCheckout();

async function compare(caption: string, measure: Measure): Promise<void> {
  for (const name of options.browsers) await printComparison(name, server.origin, options, caption, measure);
}

const MEASUREMENTS: Record<Options['measurement'], () => Promise<void>> = {
  overhead: () => compare(`a frame, after ${WARM_UP_FRAMES} frames of warm-up`, measureOverhead),
  start: () => compare(`the first ${START_FRAMES} frames in total`, measureStart),
  async memory() {
    console.log((await measureMemory(server.origin)).join('\n'));
  },
  async load() {
    console.log('| Browser | What | A page load | The first in its process |\n| --- | --- | --- | --- |');
    for (const name of options.browsers) console.log((await measurePageLoad(server.origin, name)).join('\n'));
  },
  async panel() {
    console.log('| Browser | A frame of scrolling | A key in the filter |\n| --- | --- | --- |');
    for (const name of options.browsers) console.log(await measurePanel(name));
  },
};

await MEASUREMENTS[options.measurement]();
server.close();
