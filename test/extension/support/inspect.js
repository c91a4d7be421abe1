import { bundleScript } from '../../../scripts/build-page-scripts';
import { until } from '../../../src/node/devtools/until';
import { openDevtools } from '../../support/extension';
import { noteFaults } from './faults';

const TAP = await bundleScript('test/extension/support/tap.js');

/** Opens devtools on our panel, on a page that may be running already. A test that pauses passes its own, as `open`. */
export async function inspect(page, open) {
  const devtools = open ?? (await openDevtools(page, { canPause: false }));
  await devtools.showPanel();
  await devtools.evaluate(`(() => {${TAP}})()`);
  // Every answer brings the faults along, since the console does not pass on those of every kind of worker.
  async function tap(method, ...args) {
    const ask = async (method, args) => ({ value: await window.tap[method](...args), faulty: window.tap.takeFaulty() });
    const { value, faulty } = await devtools.evaluate(ask, method, args);
    noteFaults(faulty);
    return value;
  }
  const report = () => tap('report', false);

  return {
    page,
    devtools,
    report,
    state: () => tap('state'),
    /** The records of the pages that the tab has left. */
    earlier: () => tap('report', true),
    /** What the real panel shows. */
    text: () => devtools.evaluate(() => document.body.textContent),
    configure: (settings) => tap('configure', settings),
    setWorkers: (on) => tap('setWorkers', on),
    errors: async () => errorsOf(await report()),
    /** After an update of the extension this can take half a minute: see `WAKE_BACKGROUND_MS` in the panel. */
    connected: () => until('the panel to reach the background', async () => (await tap('state')).connections > 0),
    async goto(url) {
      await page.goto(url);
      await until(`the panel to hear of ${url}`, async () => (await tap('state')).url === url);
    },
    async close() {
      await devtools.close();
      await page.close();
    },
  };
}

/** One line for each error that `fail` in gpu.js caused, such as `frame "sandboxed" ×1`. */
export function errorsOf({ problems, objects, sources }) {
  return problems
    .filter(({ kind }) => kind === 'validation')
    .map((problem) => {
      const { kind } = sources.find(({ id }) => id === problem.source);
      const label = objects.find(({ id }) => id === problem.objects[0])?.label;
      return `${kind} ${label === undefined ? 'without a call' : `"${label}"`} ×${problem.count}`;
    })
    .sort();
}
