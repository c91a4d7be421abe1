import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { readReport } from '../../src/report/read';
import { BREAK_RECORDER } from '../extension/support/faults';
import { BROWSERS } from '../support/browsers';
import { badBuffer, cli, DEVICE, folderWith, pageWith } from './support';

const SUBMIT = 'device.queue.submit([]);';
const NEXT_TASK = 'await new Promise((resolve) => setTimeout(resolve));';
const message = (target) => `await new Promise((resolve) => (${target}.onmessage = resolve));`;
const frame = (src) =>
  `document.documentElement.append(Object.assign(document.createElement('iframe'), { src: ${src} }));`;
/** Ends the module with an exception. */
const dies = (statement) => `window.done = true; ${statement}`;
const moduleAt = (src) => `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${src}"></script>`;

const ENGINE = `export async function run(device, callback) {
  device.pushErrorScope('validation');
  await new Promise((resolve) => setTimeout(resolve, 50));
  await device.popErrorScope();
  await callback?.();
}`;

const OWN_SCOPE = `async () => {
  device.pushErrorScope('validation');
  await new Promise((resolve) => setTimeout(resolve, 50));
  await device.popErrorScope();
}`;

const site = folderWith({
  'survives.html': pageWith(`${SUBMIT}
for (let i = 0; i < 3; i++) setTimeout(() => { throw new RangeError('again \\x1b[2J\\n::error::x'); });
Promise.reject(new TypeError('unhandled'));
setTimeout(() => { throw 'bare'; });
${frame(`\`http://localhost:\${location.port}/frame.html\``)} ${message('window')}`),
  'frame.html': `<!doctype html><script>parent.postMessage(0, '*');\nthrow new Error('in a frame');</script>`,
  'storm.html': pageWith(`${SUBMIT}
for (let i = 0; i < 50; i++) setTimeout(() => { throw new Error('frame ' + i); });
setTimeout(() => { throw new Error('another line'); }); ${NEXT_TASK}`),
  // None of this is an uncaught exception, and the page never submits.
  'handled.html': pageWith(`addEventListener('error', (event) => event.preventDefault());
addEventListener('unhandledrejection', (event) => event.reason?.message !== 'late' && event.preventDefault());
setTimeout(() => { throw new Error('prevented'); });
class Custom extends Error { name = 'Custom'; }
const reasons = ['text', undefined, { code: 5 }, new Custom('custom'), new Error(), new DOMException('dom', 'AbortError')];
for (const reason of reasons) Promise.reject(reason);
const late = Promise.reject(new Error('late'));
await new Promise((resolve) => addEventListener('unhandledrejection', (event) => event.promise === late && setTimeout(resolve)));
await late.catch(() => console.error('only logged'));
await import('./absent.js').catch(() => {});`),
  'leaves.html': pageWith(`${SUBMIT} location = 'dead.html'; await new Promise(() => {});`),
  'workers.html': pageWith(`const worker = new Worker('worker.js'); ${message('worker')} worker.terminate();
const thrower = new Worker('thrower.js'); await new Promise((resolve) => (thrower.onerror = () => resolve()));`),
  'worker.js': `(async () => { ${DEVICE} ${SUBMIT} postMessage(0); })();`,
  'thrower.js': `\nthrow new Error('in a worker');`,

  'dead.html': pageWith(dies('scene.draw();')),
  'syntax.html': `${pageWith('')}\n<script>let x = ;</script>`,
  'webgpu-threw.html': pageWith(`device.popErrorScope();\n${dies('device.createBuffer({});')}`),
  'fault.html': pageWith(`${SUBMIT} ${BREAK_RECORDER} ${badBuffer('unexplained')}`),

  'triggered.html': pageWith(`window.start = () => setTimeout(() => { ${badBuffer('triggered')} }, 300);`),
  'draws.html': pageWith(`setInterval(() => { ${SUBMIT} }, 50);
window.start = () => setTimeout(() => { ${badBuffer('while drawing')} }, 1500);`),

  'node_modules/engine/index.js': ENGINE,
  // As in a package that is built in a monorepo, its map climbs out of node_modules.
  'node_modules/engine/mapped.js': `${ENGINE}\n//# sourceMappingURL=mapped.js.map`,
  'node_modules/engine/mapped.js.map': JSON.stringify({
    version: 3,
    sources: ['../../src/run.ts'],
    mappings: 'AAAA;AACA',
  }),
  'served.html': pageWith(`await (await import('./node_modules/engine/mapped.js')).run(device);`),
  'bundled.js': `import { run } from 'engine';\n${DEVICE} ${SUBMIT}\nawait run(device);\n${dies(`throw new Error('minified');`)}`,
  'bundled.html': moduleAt('out/bundled.js'),
  'own.js': `import { run } from 'engine';\n${DEVICE}\nawait run(device, ${OWN_SCOPE});\nwindow.done = true;`,
  'own.html': moduleAt('out/own.js'),
});

beforeAll(async () => {
  for (const name of ['bundled', 'own']) {
    const rolldownOptions = { input: join(site, `${name}.js`), output: { entryFileNames: '[name].js' } };
    const options = { sourcemap: true, outDir: 'out', emptyOutDir: false, rolldownOptions };
    await build({ root: site, configFile: false, logLevel: 'error', build: options });
  }
});

describe.each(BROWSERS)('check in %s', (browser) => {
  const chromium = browser === 'chromium';
  const DONE = ['--until', 'window.done', '--duration', '200ms'];

  /** One run for the tests of a `describe`. */
  function useRun(args, options) {
    const result = {
      /** What standard error says of one page. */
      about: (page) =>
        result.stderr.split(/^(?=[!✗] )/m).filter((part) => new RegExp(`^(!|✗ Could not check) ${page}: `).test(part)),
      suite: (page) => result.junit.split('<testsuite ').find((part) => part.startsWith(`name="${page}"`)),
    };
    beforeAll(async () => {
      const all = ['check', '--browser', browser, '--junit', 'junit.xml', ...args];
      Object.assign(result, await cli(all, { cwd: site, ...options }));
      result.junit = readFileSync(join(site, 'junit.xml'), 'utf8');
    });
    return result;
  }

  describe('of pages that pass', () => {
    const pages = ['survives', 'storm', 'handled', 'leaves', 'served', 'bundled', ...(chromium ? ['workers'] : [])];
    const run = useRun([...pages.map((name) => `${name}.html`), ...DONE, '--fail-on', 'warning']);

    test('exceptions do not fail a page that submitted work, also before a navigation or in a worker', () => {
      expect(run.stderr).not.toContain('Could not check');
      expect(run.stdout).toContain('✓ survives.html: 4 uncaught exceptions (');
      expect(run.stdout).toContain('✓ leaves.html: 1 uncaught exception (');
      expect(run.code).toBe(0);
    });

    test('exceptions, rejections and those of a frame are printed once each, with their line, as safe text', () => {
      const printed = run.about('survives.html');
      expect(printed).toHaveLength(4);
      expect(printed).toEqual(
        expect.arrayContaining([
          expect.stringMatching(
            /threw: RangeError: again ␛\[2J\n +message \| ::error::x\n +at \| survives\.html:3:[^]*3 times/,
          ),
          expect.stringMatching(/threw: TypeError: unhandled\n +at \| survives\.html:4:\d+\n +4 \| Promise\.reject/),
          expect.stringMatching(/threw: bare\n +at \| survives\.html:5:/),
          expect.stringMatching(/threw: Error: in a frame\n +at \| .*frame\.html:2:/),
        ]),
      );
      expect(run.stderr).not.toContain('\x1b');
      expect(run.suite('survives.html')).toMatch(/failures="0" errors="0"[^]*<system-out>[^<]*TypeError: unhandled/);
    });

    test('a storm from one line is bounded, and leaves room for the next line', () => {
      const headlines = run.about('storm.html').map((text) => /threw:? (.*)/.exec(text)[1]);
      expect(headlines).toEqual([
        ...[0, 1, 2].map((index) => `Error: frame ${index}`),
        'Error: another line',
        '47 more exceptions, not shown.',
      ]);
    });

    test('an exception in a minified bundle has its original line', () => {
      expect(run.about('bundled.html')).toEqual([expect.stringMatching(/Error: minified\n +at \| bundled\.js:4:/)]);
    });

    test('what the page handles late, prevents or only logs is no exception', () => {
      expect(run.about('handled.html')).toEqual([]);
      expect(run.stdout).toContain('✓ handled.html: no problems');
    });

    if (chromium)
      test("a worker's exception is printed once", () => {
        expect(run.about('workers.html')).toEqual([expect.stringMatching(/in a worker\n +at \| thrower\.js:2:/)]);
        expect(run.about('workers.html')[0]).not.toContain('times');
      });

    test("advice about a dependency's scope is info, served from node_modules or bundled", () => {
      expect(run.stdout).toContain('✓ served.html: 1 info message (');
      expect(run.stdout).toContain('✓ bundled.html: 1 info message, ');
      expect(run.stdout.match(/note \| A dependency pushed this scope/g)).toHaveLength(2);
      expect(run.stdout).not.toContain('warning');
    });
  });

  describe('with --fail-on-page-error and --json', () => {
    const run = useRun(['survives.html', 'handled.html', ...DONE, '--fail-on-page-error', '--json']);

    test('an exception fails, and is printed beside a report that is still only JSON', () => {
      expect(run.code).toBe(1);
      expect(run.about('survives.html')).toHaveLength(4);
      expect(JSON.parse(run.stdout).problems).toEqual([]);
      expect(run.suite('survives.html')).toMatch(/failures="1" errors="0"[^]*type="page-error"/);
      expect(run.suite('handled.html')).toContain('tests="1" failures="0" errors="0"');
    });
  });

  describe('of pages that could not be checked', () => {
    const run = useRun(['dead.html', 'syntax.html', 'webgpu-threw.html', 'fault.html', ...DONE], { faults: true });

    test('there is no tick and no all-clear, and the exit code is 2', () => {
      expect(run.stdout).not.toMatch(/✓|no problems/);
      expect(run.junit).toMatch(/<testsuites [^>]*errors="4"/);
      expect(run.code).toBe(2);
    });

    test('a page died after it got its device', () => {
      expect(run.about('dead.html')).toEqual([
        expect.stringContaining('never submitted any work.'),
        expect.stringMatching(/ReferenceError: scene is not defined\n +at \| dead\.html:2:/),
      ]);
      expect(run.about('syntax.html')[1]).toMatch(/SyntaxError: .*\n +at \| syntax\.html:4:/);
    });

    test('an exception that is a WebGPU problem is printed in full only as that', () => {
      expect(run.stdout).toMatch(/^webgpu-threw\.html:3:\d+: error: .*size/m);
      expect(run.about('webgpu-threw.html').sort()).toEqual([
        expect.stringMatching(/did not catch the OperationError from popErrorScope at webgpu-threw\.html:2:.*\n$/),
        expect.stringMatching(/did not catch the TypeError from createBuffer at webgpu-threw\.html:3:.*\n$/),
        expect.stringContaining('never submitted any work.'),
      ]);
    });

    test('the recorder failed, which is said of that page alone', () => {
      expect(run.about('fault.html')[0]).toMatch(/WebGPU Errors itself failed (once|\d+ times).*boom/);
      expect(run.stderr.match(/itself failed/g)).toHaveLength(1);
      expect(run.suite('fault.html')).toMatch(/<error message="WebGPU Errors itself failed[^"]*boom/);
    });
  });

  describe('with --until alone', () => {
    const until = ['--until', 'window.done && (window.start?.(), true)'];
    const run = useRun(['triggered.html', 'draws.html', 'own.html', 'fault.html', ...until, '--json'], {
      faults: true,
    });
    const problemsOf = (page) => {
      const { problems, sources } = readReport(new TextEncoder().encode(run.stdout));
      return problems.filter(({ source }) => sources.find(({ id }) => id === source).url.endsWith(page));
    };

    test('an error that the condition sets off is seen, also in a page that draws for ever', () => {
      expect(problemsOf('triggered.html')).toMatchObject([{ call: 'GPUDevice.createBuffer', location: { line: 2 } }]);
      expect(problemsOf('draws.html')).toMatchObject([{ call: 'GPUDevice.createBuffer', location: { line: 3 } }]);
    });

    test("the user's own scope stays a warning, though a dependency called back into it", () => {
      expect(
        problemsOf('own.html').map(({ severity, location }) => [severity, location.url.split('/').at(-1)]),
      ).toEqual([
        ['info', 'index.js'],
        ['warning', 'own.js'],
      ]);
    });

    test('a fault alone gives exit code 2, and the JSON carries it', () => {
      const faulty = readReport(new TextEncoder().encode(run.stdout)).sources.filter(({ faults }) => faults);
      expect(faulty).toMatchObject([{ url: expect.stringContaining('fault.html') }]);
      expect(faulty[0].faults.first).toContain('boom');
      expect(faulty[0].faults.count).toBeGreaterThan(0);
      expect([run.code, run.stderr.match(/Could not check \S+/g)]).toEqual([2, ['Could not check fault.html:']]);
    });
  });

  test('open --headless prints a fault above the rows', async () => {
    const folder = folderWith({
      'index.html': pageWith(`${badBuffer('listed')} await device.queue.onSubmittedWorkDone();
${BREAK_RECORDER} device.createSampler({ maxAnisotropy: 4 });`),
    });
    const { stdout } = await cli(['open', '.', '--headless', '--browser', browser], { cwd: folder, faults: true });
    expect(stdout).toMatch(/WebGPU Errors itself failed .*boom[^]*createBuffer.*listed/);
  });
});
