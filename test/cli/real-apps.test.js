import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sirv from 'sirv';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { serveSelfSigned } from '../support/self-signed';
import { badBuffer, cli, DEVICE, folderWith, pageWith } from './support';

const HEAD = '<!doctype html><link rel="icon" href="data:,">';
const DEVICES = 12;

const site = folderWith({
  'app/index.html': `${HEAD}<script type="module" src="/src/main.ts"></script>`,
  'app/src/main.ts': `${DEVICE}\ntype Unused = number;\n\n${badBuffer('built')}\nObject.assign(window, { done: true });`,
  'devices.html': pageWith(`await Promise.all(Array.from({ length: ${DEVICES} }, async (_, index) => {
    const adapter = await navigator.gpu.requestAdapter({ featureLevel: 'compatibility', xrCompatible: true });
    const device = await adapter.requestDevice({ label: 'canvas ' + index });
    const buffer = device.createBuffer({ label: 'tile ' + index, size: 4, usage: 0 });
    device.queue.writeBuffer(buffer, 0, new Uint8Array(4));
  }));`),
  'threads.html': pageWith(`window.done = true; new SharedArrayBuffer(4);`),
  // It uses all that the browser says it has, and tells of anything experimental by the label of a buffer.
  'features.html': pageWith(`const { features } = await navigator.gpu.requestAdapter();
    for (const name of navigator.gpu.wgslLanguageFeatures) device.createShaderModule({ code: 'requires ' + name + ';' });
    const found = ['writeTimestamp' in GPUCommandEncoder.prototype, [...features].some((name) => /^chromium/.test(name))];
    if (found.includes(true)) device.createBuffer({ label: found.join(), size: 4, usage: 0 });`),
  'extension.html': pageWith(`device.createShaderModule({ code: 'enable chromium_disable_uniformity_analysis;' });`),

  // Each step is there only after the one before. The first button has no listener until the page has its device.
  'clicks/index.html': `${HEAD}<button hidden class="start">Not this one</button><button class="start">Start</button>
    <div style="height: 3000px"></div><div id="host"></div>
    <div id="cover" hidden style="position: fixed; inset: 0"></div>
    <script type="module">${DEVICE}
    const later = (step) => new Promise((resolve) => setTimeout(resolve, 400)).then(step);
    document.querySelectorAll('.start')[1].onclick = async ({ isTrusted }) => {
      if (!isTrusted || !navigator.userActivation.isActive) return;
      const root = host.attachShadow({ mode: 'open' });
      root.innerHTML = '<button id="next" disabled>Next</button>';
      root.firstChild.onclick = () => (location = 'second.html');
      await later(() => Object.assign(root.firstChild, { disabled: (cover.hidden = false) }));
      await later(() => (cover.hidden = true));
    };</script>`,
  'clicks/second.html': `${HEAD}<body><script>
    const src = location.origin.replace('127.0.0.1', 'localhost') + '/inner.html';
    document.body.append(Object.assign(document.createElement('iframe'), { src, style: 'margin: 90px; padding: 30px' }));
    onmessage = () => (window.done = crossOriginIsolated && new SharedArrayBuffer(4));</script>`,
  'clicks/inner.html': `${HEAD}<button id="last">Last</button><script type="module">${DEVICE}
last.onclick = () => { ${badBuffer('clicked')} parent.postMessage(0, '*'); };</script>`,
  'disabled.html': `<button id="go" disabled>Go</button>${pageWith(badBuffer('before'))}`,
});

let server;
beforeAll(async () => {
  const buildTo = (outDir, base, sourcemap) =>
    build({ root: join(site, 'app'), configFile: false, logLevel: 'error', base, build: { outDir, sourcemap } });
  await buildTo('based', '/team/app/', 'hidden');
  await buildTo('secure', '/', 'hidden');
  await buildTo('bare', '/', false);
  // Its policy keeps the page from fetching its own map, and every unknown path gives the index.
  const setHeaders = (response) => response.setHeader('Content-Security-Policy', "connect-src 'none'");
  server = await serveSelfSigned(sirv(join(site, 'app/secure'), { single: true, setHeaders }));
});
afterAll(() => server.close());

describe.each(BROWSERS)('%s', (browser) => {
  const check = (...args) => cli(['check', ...args, '--browser', browser, '--duration', '0'], { cwd: site });

  describe('with no options', () => {
    let stdout, stderr, secure;
    /** What is printed about one page, up to its closing line. */
    const about = (name) => stdout.split(/(?<=^[✓✗] .*\n)/m).find((text) => text.includes(` ${name}: `));
    beforeAll(async () => {
      secure = `https://localhost:${server.port}/`;
      const pages = [secure, 'app/based', 'app/bare', 'app/bare/index.html', 'devices.html', 'features.html'];
      const more = ['threads.html', ...(browser === 'chromium' ? ['extension.html'] : [])];
      ({ stdout, stderr } = await check(...pages, ...more, '--until', 'window.done', '--junit', 'junit.xml'));
    });

    test('a self-signed server on this machine is loaded, and so is its hidden source map', () => {
      expect(about(secure)).toMatch(/src\/main\.ts:4:8: error: /);
    });

    test('a build with a base path and a hidden source map leads to the file and line of its source', () => {
      expect(about('app/based')).toMatch(/^app.src.main\.ts:4:8: error: [^]*served under \/team\/app\//);
      expect(about('app/based')).toContain(`4 | ${badBuffer('built')}`);
    });

    test('a build without a map gets one hint in a run, and a script that a person wrote gets none', () => {
      expect(about('app/bare')).toMatch(/^app.bare.assets.index-.*\.js:\d+:\d+: error: /);
      expect(stderr.match(/.*source map.*/g)).toEqual([expect.stringMatching(/^! index-.*\.js has no source map/)]);
    });

    test("one mistake on many devices is one entry and one JUnit case, and the browser's notices are none", () => {
      expect(about('devices.html')).toContain(`${DEVICES} times on ${DEVICES} devices, and ${DEVICES} errors as a`);
      expect(about('devices.html')).toContain('✗ devices.html: 1 error (');
      expect(readFileSync(join(site, 'junit.xml'), 'utf8')).toContain('name="devices.html" tests="2" failures="1"');
    });

    test('a page that dies for lack of SharedArrayBuffer is told the option', () => {
      expect(stderr).toMatch(/threads\.html: The page threw[^]*\n! .*Add --cross-origin-isolated/);
    });

    test('nothing experimental is offered, and what is offered works', () => {
      expect(about('features.html')).toMatch(/^✓ features\.html: no problems/);
    });

    if (browser === 'chromium')
      test('an experimental WGSL extension is an error, with a hint at --experimental', () => {
        expect(about('extension.html')).toContain('✗ extension.html: 1 error');
        expect(stderr).toContain('--experimental turns them on');
      });
  });

  test('--click follows buttons through a shadow root, a navigation and an iframe, under the headers given', async () => {
    const clicks = ['.start', '#next', '#last'].flatMap((selector) => ['--click', selector]);
    const headers = ['--cross-origin-isolated', '--header', 'Cross-Origin-Resource-Policy: cross-origin'];
    const { code, stdout, stderr } = await check('clicks', ...clicks, ...headers, '--until', 'window.done');
    expect([code, stderr]).toEqual([1, '']);
    expect(stdout).toMatch(/inner\.html:2:\d+: error: [^]*count \| 1 time\n/);
  });

  if (browser === 'chromium') {
    test('a click that cannot be made says why, and what was seen until then is printed', async () => {
      const { code, stdout, stderr } = await check('disabled.html', '--click', '#go', '--timeout', '5');
      expect([code, stdout]).toEqual([2, expect.stringContaining('disabled.html:2:')]);
      expect(stderr).toContain('Timed out after 5 s waiting to click #go. It is there, but it is disabled.');
    });

    test('what is no selector fails at once', async () => {
      const { code, stderr } = await check('disabled.html', '--click', 'text=Go');
      expect([code, stderr]).toEqual([2, expect.stringContaining('--click text=Go: This is no CSS selector.')]);
    });

    test('--experimental keeps those APIs, and --json has one problem for many devices', async () => {
      const pages = ['features.html', 'extension.html', 'devices.html'];
      const { stdout, stderr } = await check(...pages, '--until', 'window.done', '--experimental', '--json');
      const roots = JSON.parse(stdout).problems.filter(({ causedBy }) => causedBy === null);
      expect(roots).toMatchObject([{ message: expect.stringContaining('true,true') }, { count: DEVICES }]);
      expect([roots[1].devices.length, stderr]).toEqual([DEVICES, '']);
    });
  }
});
