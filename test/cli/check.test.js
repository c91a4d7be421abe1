import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { leadLocation } from '../../src/report/names';
import { readReport } from '../../src/report/read';
import { BROWSERS } from '../support/browsers';
import { ONE_CULLED, SCENE } from '../support/scene';
import { ROOT, serve } from '../support/server';
import { badBuffer, cli, DEVICE, folderWith, pageWith } from './support';

const CASCADE = pageWith(`const indices = ${badBuffer('mesh3.indices')}
for (let frame = 0; frame < 3; frame++) {
  const encoder = device.createCommandEncoder({ label: 'frame' });
  encoder.clearBuffer(indices);
  device.queue.submit([encoder.finish({ label: 'frame' })]);
}`);

const CAUGHT = pageWith(`device.pushErrorScope('validation');
${badBuffer('probe')}
await device.popErrorScope();`);

/** Chromium warns of the dispatch in its console alone. Firefox says there that it has no WebXR yet. */
const WARNED = pageWith(`await navigator.gpu.requestAdapter({ xrCompatible: true });
const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
const encoder = device.createCommandEncoder();
const pass = encoder.beginComputePass();
pass.setPipeline(device.createComputePipeline({ layout: 'auto', compute: { module } }));
pass.dispatchWorkgroups(0);
pass.end();
device.queue.submit([encoder.finish()]);
await device.queue.onSubmittedWorkDone();`);

const workerWith = (label, end) => `(async () => { ${DEVICE}\n${badBuffer(label)}\n${end} })();`;
const answered = (target) => `new Promise((resolve) => (${target}.onmessage = resolve))`;

const MANY = 15;

const site = folderWith({
  'cascade.html': CASCADE,
  'caught.html': CAUGHT,
  'warned.html': WARNED,
  'clean/index.html': pageWith(`alert('Ready'); device.createBuffer({ size: 4, usage: GPUBufferUsage.VERTEX });`),
  'late.html': pageWith(`await new Promise((resolve) => setTimeout(resolve, 300));\n${badBuffer('late')}`),
  'once.html': pageWith(`${SCENE} device.createSampler({ mipMapFilter: 'linear' });\nframe(${ONE_CULLED});`),
  'changes.html': pageWith(`${SCENE} let frames = 0;
    document.documentElement.append(Object.assign(document.createElement('iframe'), { src: 'idle.html' }));
    new Worker('draws.js', { type: 'module' }).onmessage = () => (window.workerDrew = true);
    await new Promise((resolve) => loop((pass) => (++frames > 8 && (window.workerDrew || !window.chrome) ? (pass.draw(3, 1, 3), resolve()) : pass.draw(3))));`),
  'idle.html': pageWith(''),
  'draws.js': `${DEVICE} ${SCENE} let frames = 0; loop((pass) => (pass.draw(3), ++frames === 8 && postMessage(0)));`,
  'workers.html': pageWith(`await Promise.all([
    ${answered(`new Worker('classic.js')`)},
    ${answered(`new Worker('brief.js')`)}.then(({ target }) => target.terminate()),
    ${answered(`new SharedWorker('shared.js').port`)},
    navigator.serviceWorker.register('service.js').then(() => navigator.serviceWorker.ready),
  ]);`),
  'classic.js': workerWith('classic', `new Worker('nested.js', { type: 'module' }).onmessage = () => postMessage(0);`),
  'brief.js': workerWith('brief', 'postMessage(0);'),
  'nested.js': workerWith('nested', 'postMessage(0); close();'),
  'shared.js': `onconnect = ({ ports }) => ${workerWith('shared', 'ports[0].postMessage(0);')}`,
  'service.js': `oninstall = (event) => event.waitUntil(${workerWith('service', '').slice(0, -1)});`,
  'many-workers.html': pageWith(`let left = ${2 * MANY};
    for (let i = 0; i < ${MANY}; i++) {
      navigator.serviceWorker.register('early.js?' + i, { scope: i ? i + '/' : './' });
      new SharedWorker('early.js?' + i);
    }
    await new Promise((resolve) => (new BroadcastChannel('failed').onmessage = () => --left || resolve()));`),
  // It takes the method in its first statement, so it shows a recorder that comes late.
  'early.js': `const { createBuffer } = GPUDevice.prototype;
    const failed = (async () => { ${DEVICE}
      createBuffer.call(device, { label: 'early', size: 4, usage: 0 });
      await device.queue.onSubmittedWorkDone();
      new BroadcastChannel('failed').postMessage(0); })();
    self.oninstall = (event) => event.waitUntil(failed);`,
});

/** Each error as the label of its first object, the kind of its source and its place. */
function summarise(report) {
  return report.problems
    .filter(({ severity }) => severity === 'error')
    .map((problem) => [
      report.objects.find(({ id }) => id === problem.objects[0])?.label,
      report.sources.find(({ id }) => id === problem.source).kind,
      `${problem.location.url.split('/').at(-1)}:${problem.location.line}`,
    ]);
}

let server;
beforeAll(async () => {
  server = await serve();
  const other = server.origin.replace('127.0.0.1', 'localhost');
  Object.assign(server.routes, {
    '/frames': {
      headers: { 'content-security-policy': "script-src 'unsafe-inline'; connect-src 'none'" },
      body: pageWith(`${badBuffer('top')}
        for (const src of ['/same', '${other}/other']) {
          document.documentElement.append(Object.assign(document.createElement('iframe'), { src }));
          await ${answered('window')};
        }`),
    },
    '/same': pageWith(`${badBuffer('same origin')} parent.postMessage(0, '*');`),
    '/other': pageWith(`${badBuffer('other origin')} parent.postMessage(0, '*');`),
    '/leaves': pageWith(`${badBuffer('before')} location = '/arrives'; await new Promise(() => {});`),
    '/arrives': pageWith(`console.debug = JSON.stringify = () => ''; ${badBuffer('after')}`),
  });

  cpSync(join(ROOT, 'test/cli/three-app'), join(site, 'app'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(site, 'app/node_modules'), 'junction');
  await build({ root: join(site, 'app'), configFile: false, logLevel: 'error', build: { sourcemap: true } });
});
afterAll(() => server.close());

describe.each(BROWSERS)('check in %s', (browser) => {
  const check = (...args) => cli(['check', '--browser', browser, ...args], { cwd: site });

  test('--explain examines the first frames and the last, in each document, and says where none came', async () => {
    const options = ['--explain', '--disable-advice', 'unknown-member', '--junit', 'out/explain.xml'];
    const { code, stdout } = await check(
      'once.html',
      'changes.html',
      '--until',
      'window.done',
      '--duration',
      '0',
      ...options,
    );
    const [once, changes] = stdout.split(/(?<=^[✓✗].*\n)/m);
    expect(code).toBe(0);
    expect(once).toMatch(/^once\.html:3:\d+: warning: .*reason \| culled/s);
    expect(once).toContain(
      '(page once.html)\n   result | At the start: 1 of 2 draws leaves nothing (1 frame).\n\n✓ once.html: 1 warning',
    );
    expect(changes).toMatch(/^changes\.html:5:\d+: warning: /);
    expect(changes).toMatch(
      /\(page changes.html\)\n.*At the start: Every draw leaves something.*\n.*Later: 1 of 1 draw leaves/,
    );
    expect(changes).toMatch(/\(iframe idle.html.*\n {3}result \| No frame with a draw came/);
    expect(/\(worker draws.js\)\n.*Every draw.*\n.*Later: Every draw/.test(changes)).toBe(browser === 'chromium');
    expect(readFileSync(join(site, 'out/explain.xml'), 'utf8')).toContain('At the start: 1 of 2 draws leaves nothing');
  });

  describe('as text', () => {
    let result;
    const about = (page) => result.stdout.split(/(?<=^[✓✗].*\n)/m).find((part) => part.includes(` ${page}: `));
    beforeAll(async () => {
      const pages = ['cascade.html', 'caught.html', 'clean', 'warned.html', 'app/dist'];
      result = await check(...pages, '--until', 'window.done', '--duration', '0', '--junit', 'out/junit.xml');
    });

    test('problems give exit code 1, and a pipe gets neither colour nor progress', () => {
      expect(result).toMatchObject({ code: 1, stderr: '', stdout: expect.not.stringContaining('\x1b') });
    });

    test('a cascade is one problem, with its file and line, the line itself, the chain and the counts', () => {
      const text = about('cascade.html');
      expect(text).toMatch(/^cascade\.html:2:\d+: error: .*usage/i);
      expect(text).toContain(`2 | const indices = ${badBuffer('mesh3.indices')}`);
      expect(text).toContain('submit failed because command buffer "frame" is invalid (cascade.html:6)');
      expect(text).toContain('← clearBuffer was given the invalid buffer "mesh3.indices" (cascade.html:5)');
      expect(text).toContain('1 time, and 6 errors as a result');
      expect(text).toContain('✗ cascade.html: 1 error (');
    });

    test("an error that the page's scope caught counts, and names the scope", () => {
      expect(about('caught.html')).toMatch(/caught by the validation scope pushed at caught\.html:2:[^]*✗/);
    });

    test('a correct page in a folder is clean, though it opens a dialog', () => {
      expect(about('clean')).toMatch(/^✓ clean: no problems \(1 device on /);
    });

    test("the browser's own console warning is added, unless it is about the browser", () => {
      expect(about('warned.html')).toMatch(
        browser === 'chromium'
          ? /^warned\.html: warning: .*unusual[^]*✓ warned\.html: 1 warning/
          : /^✓ warned\.html: no problems/,
      );
    });

    test('a mistake made through three.js in a minified Vite build leads to the line of TypeScript', () => {
      const lines = readFileSync(join(site, 'app/src/atlas.ts'), 'utf8').split('\n');
      const line = lines.findIndex((text) => text.includes('<- fails')) + 1;
      const text = about('app/dist');
      expect(text.replaceAll('\\', '/')).toMatch(new RegExp(`^app/src/atlas\\.ts:${line}:12: error: `));
      expect(text).toContain(`${line} | ${lines[line - 1]}`);
      expect(text).toMatch(/writeTexture\([^]*made at .*node_modules.three.build.three\.webgpu\.js:\d+/);
    });

    test('the JUnit file has a suite for each page and a failure for each root error', () => {
      const xml = readFileSync(join(site, 'out/junit.xml'), 'utf8');
      expect(xml).toMatch(/<testsuites name="webgpu-errors" tests="\d+" failures="3" errors="0"/);
      expect(xml).toContain('<testsuite name="clean" tests="1" failures="0"');
    });
  });

  describe('as JSON', () => {
    let report;
    beforeAll(async () => {
      const pages = [`${server.origin}/frames`, `${server.origin}/leaves`, 'app/dist'];
      const { stdout, stderr } = await check(...pages, '--until', 'window.done', '--duration', '0', '--json');
      expect(stderr).toBe('');
      report = readReport(new TextEncoder().encode(stdout));
    });

    test('the panel can import it, and it covers frames of any origin under a strict policy', () => {
      expect(summarise(report).slice(0, 3)).toEqual([
        ['top', 'page', 'frames:2'],
        ['same origin', 'frame', 'same:2'],
        ['other origin', 'frame', 'other:2'],
      ]);
    });

    test('a page that navigates right after its mistake loses nothing', () => {
      expect(summarise(report).slice(3, 5)).toEqual([
        ['before', 'page', 'leaves:2'],
        ['after', 'page', 'arrives:2'],
      ]);
    });

    test("its stacks are source-mapped, with the engine's frames ignored and none of ours", () => {
      const problem = report.problems[5];
      expect(problem.location).toMatchObject({
        ignored: true,
        generated: { url: expect.stringContaining('/assets/') },
      });
      expect(leadLocation(problem)).toMatchObject({
        function: 'uploadAtlas',
        url: expect.stringMatching(/atlas\.ts$/),
      });
      expect(report.problems.flatMap(({ stack }) => stack).filter(({ url }) => !url.startsWith('http'))).toEqual([]);
    });
  });

  test('by default it waits until WebGPU is quiet, and --allow-caught and --ignore let a run pass', async () => {
    const { code, stdout } = await check('late.html', 'caught.html', '--allow-caught', '--ignore', 'late.html:3');
    expect(stdout).toContain('✓ late.html: no problems (1 ignored;');
    expect(stdout).toContain('✓ caught.html: 1 error (1 caught and allowed;');
    expect(code).toBe(0);
  });

  if (browser === 'chromium')
    test('--fail-on warning fails on a warning, and FORCE_COLOR colours it', async () => {
      const args = ['check', 'warned.html', '--fail-on', 'warning', '--until', '() => window.done'];
      const { code, stdout } = await cli(args, { cwd: site, env: { FORCE_COLOR: '1' } });
      expect([code, stdout]).toEqual([1, expect.stringContaining('\x1b[33m')]);
    });

  if (browser === 'chromium')
    test('dedicated, nested, shared and service workers are covered, even those that end right after their mistake', async () => {
      const { stdout } = await check('workers.html', '--until', 'window.done', '--json');
      expect(summarise(JSON.parse(stdout)).sort()).toEqual([
        ['brief', 'worker', 'brief.js:2'],
        ['classic', 'worker', 'classic.js:2'],
        ['nested', 'worker', 'nested.js:2'],
        ['service', 'service-worker', 'service.js:2'],
        ['shared', 'shared-worker', 'shared.js:2'],
      ]);
    });

  if (browser === 'chromium')
    test('no shared or service worker runs a statement before the recorder is in it', async () => {
      const { stdout } = await check('many-workers.html', '--until', 'window.done', '--timeout', '100', '--json');
      const each = (kind) => Array.from({ length: MANY }, (_, i) => ['early', kind, `early.js?${i}:3`]);
      expect(summarise(JSON.parse(stdout)).sort()).toEqual(
        [...each('service-worker'), ...each('shared-worker')].sort(),
      );
    });
});
