import { afterAll, test } from 'vitest';
import { noteFaults } from '../extension/support/faults';
import { NO_TOOLBARS } from './browsers';
import { launchForDevtools } from './extension';
import { serve } from './server';

export const HEAD = '<!doctype html><link rel="icon" href="data:,">';
export const STANDALONE = '<script src="/dist/standalone/webgpu-errors.js"></script>';
const PAGES = {
  '/native': `${HEAD}<body>`,
  '/recorded': `${HEAD}${STANDALONE}<body>`,
  '/light': `${HEAD}${STANDALONE}<script>webgpuErrors.configure({ mode: 'light' })</script><body>`,
};

/** Runs in the page. Gives a program what every mistake expects. */
async function runModule(url, input) {
  const request = async () => (await navigator.gpu.requestAdapter()).requestDevice();
  const [device, adapter] = [await request(), await navigator.gpu.requestAdapter()];
  const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 64, height: 64 }));
  window.device = device;
  return (await import(url)).default({ adapter, device, canvas }, input);
}

/** As text, because the test runner rewrites `import()` in a function. */
export const runExpression = (url, input) =>
  `(${runModule.toString().replace(/__vite_ssr_dynamic_import__/, 'import')})(${JSON.stringify(url)}, ${JSON.stringify(input)})`;

/** Uses up the stacks of the start-up. */
export const SPEND_START_UP = `
  const spender = device.createCommandEncoder();
  for (let i = 0; i < 21000; i++) spender.insertDebugMarker('');`;

export const lineOf = (source, mark) => source.split('\n').findIndex((line) => line.includes(mark)) + 1;

export const roots = (report) => report.problems.filter(({ causedBy, kind }) => !causedBy && kind !== 'advice');

export const advice = (report) => report.problems.filter(({ kind }) => kind === 'advice');

/**
 * A whole report, a problem a line, such as `validation submit:9 ×2 ← createBuffer:4`: its kind or rule, its call and
 * line, its count, and what it follows from. Notes and a severity that is not its kind's usual one are added.
 */
export function outline({ problems }) {
  const place = ({ call, location }) => `${call?.split('.')[1] ?? 'unknown'}:${location?.line ?? '?'}`;
  return problems.map((problem) => {
    const { advice, kind, severity, count, causedBy, notes } = problem;
    return [
      advice?.rule ?? kind,
      place(problem),
      severity !== (advice ? 'warning' : 'error') && severity,
      count > 1 && `×${count}`,
      causedBy && `← ${place(problems.find(({ id }) => id === causedBy))}`,
      ...notes.map(({ code }) => `(${code})`),
    ]
      .filter(Boolean)
      .join(' ');
  });
}

const launchBare = (name, args = []) => launchForDevtools(name, { args: [...NO_TOOLBARS[name], ...args] });

/** Each browser is started when a suite first asks for it, and closed when this worker of the test runner ends. */
// eslint-disable-next-line no-empty-pattern -- Vitest reads which fixtures are used from this pattern.
const withBrowsers = test.extend('sharedBrowser', { scope: 'worker' }, ({}, { onCleanup }) => {
  const started = {};
  onCleanup(() => Promise.all(Object.values(started).map(async (browser) => (await browser).close())));
  return (name) => (started[name] ??= launchBare(name));
});

/**
 * One tab for the enclosing suite. A suite that changes its browser, as by opening devtools or crashing the GPU process,
 * asks for its `own`, with that browser's flags.
 */
export function useRecorder(name, { own } = {}) {
  let programs = 0;
  const rig = {
    console: [],

    async open(kind = 'recorded') {
      await rig.page.goto(`${rig.server.origin}/${kind}`);
      rig.console.length = 0;
    },

    /** Serves the body of a `run` function as a module, with the same line numbers. */
    publish(body) {
      const url = `/program-${++programs}.js`;
      const head =
        "import * as kit from '/test/instrument/pages/kit.js'; export default async function run({ adapter, device, canvas }, input) {";
      rig.server.routes[url] = `${head}${body}\n}`;
      return url;
    },

    start: (url, input) => rig.page.evaluate(runExpression(url, input)),

    async report() {
      const report = JSON.parse(await rig.page.evaluate('(async () => JSON.stringify(await webgpuErrors.report()))()'));
      noteFaults(report.sources);
      return report;
    },

    /** Runs a program in a new document, with the recorder. */
    async record(body, input) {
      await rig.open();
      const result = await rig.start(rig.publish(body), input);
      return { result, report: await rig.report(), line: (mark) => lineOf(body, `// ${mark}`) };
    },
  };

  withBrowsers.beforeAll(async ({ sharedBrowser }) => {
    rig.server = await serve({ ...PAGES });
    rig.browser = await (own ? launchBare(name, own) : sharedBrowser(name));
    rig.page = await rig.browser.newPage();
    rig.page.on('console', (message) => rig.console.push(message.text()));
  });
  afterAll(async () => {
    await (own ? rig.browser : rig.page)?.close();
    await rig.server?.close();
  });
  return rig;
}
