import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { serve } from '../support/server';
import { html, PRELUDE, usePanel } from './setup';

const PROJECT = {
  'node_modules/engine/index.js': `export function upload(device, label) {
  const buffer = device.createBuffer({ label, size: 4, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.INDEX });
  return buffer.size;
}`,
  'scene.ts': `import { upload } from 'engine';

const adapter: GPUAdapter = (await navigator.gpu.requestAdapter())!;
const device: GPUDevice = await adapter.requestDevice();

function loadTerrain(name: string): void {
  console.log(upload(device, name));
}
setTimeout(() => ['terrain'].forEach(loadTerrain), 100);`,
};

let folder;
let bundle;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'webgpu-errors-'));
  await mkdir(join(folder, 'node_modules/engine'), { recursive: true });
  for (const [path, text] of Object.entries(PROJECT)) await writeFile(join(folder, path), text);
  const { output } = await build({
    root: folder,
    configFile: false,
    logLevel: 'silent',
    build: {
      write: false,
      sourcemap: 'hidden',
      // Compressing would inline both functions, and leave one frame.
      rolldownOptions: { input: join(folder, 'scene.ts'), output: { minify: { compress: false } } },
    },
  });
  bundle = { code: output[0].code, map: output[0].map.toString() };
});

afterAll(() => rm(folder, { recursive: true }));

describe.each(BROWSERS)('source in the panel in %s', (name) => {
  const tab = usePanel(name);
  let builds = 0;

  /** `reference` is what the script's last comment names as its map. */
  function publishBuild({ reference = 'min.js.map', map = bundle.map, headers, pageHeaders } = {}) {
    const path = `/build-${++builds}/`;
    const { routes, origin } = tab.server;
    routes[path] = { body: html('min.js'), headers: pageHeaders };
    routes[`${path}min.js`] = { body: bundle.code + (reference ? `\n//# sourceMappingURL=${reference}` : ''), headers };
    if (map) routes[`${path}min.js.map`] = map;
    return origin + path;
  }

  async function open(options) {
    const url = publishBuild(options);
    await tab.goto(url);
    await tab.ui.sees('.tree').toContain(url.slice('http://'.length));
    await tab.ui.pick('"terrain"');
  }

  it('lists and filters advice as info once the map shows that a dependency pushed the scope', async () => {
    const { routes } = tab.server;
    const url = tab.publish(`
      device.pushErrorScope('validation');
      device.pushErrorScope('internal');
      //# sourceMappingURL=app.js.map`);
    const sources = ['node_modules/engine/index.js', 'own.js'];
    routes[`${new URL(url).pathname}app.js.map`] = JSON.stringify({ version: 3, sources, mappings: ';AAAA;ACAA' });
    await tab.goto(url);
    onTestFinished(() => tab.ui.choose('Severity', 'All'));
    await tab.ui.sees('.problem[data-severity=info] .location').toBe('index.js:1');
    await tab.ui.choose('Severity', 'Warnings');
    await tab.ui.sees('.problem .location').toBe('own.js:1');
    await tab.ui.sees('.status-line').toContain('1 problem hidden');
  });

  it('leads with the user’s own line in the original TypeScript, and dims the engine', async () => {
    const { ui } = tab;
    await open();
    await ui.sees('.problem .location').toBe('scene.ts:7');
    await ui.sees('.detail .source-line[aria-current]').toContain('console.log(upload(device, name));');
    await ui.sees('.stack [data-dimmed=true]').toBe('uploadindex.js:2');
    await ui.sees('.stack [aria-current]').toBe('loadTerrainscene.ts:7');
    await ui.filter('scene.ts');
    await ui.sees('.labels').toBe('"terrain"');
    await ui.filter('');
  });

  it('opens a location in Sources, or else in the panel', async () => {
    await open();
    await tab.ui.click('.stack [role=link]', 'index.js:2');
    if (name === 'firefox') {
      await tab.ui.sees('dialog [aria-current]').toContain('const buffer = device.createBuffer');
      return tab.ui.press('Close the source');
    }
    const frontend = await tab.page.openDevTools();
    const shown = `(async () => {
      const { Context, InspectorView } = await import('./ui/legacy/legacy.js');
      const { UISourceCode } = await import('./models/workspace/workspace.js');
      const file = Context.Context.instance().flavor(UISourceCode.UISourceCode);
      return InspectorView.InspectorView.instance().tabbedPane.selectedTabId + ' ' + file?.name();
    })()`;
    onTestFinished(() => tab.devtools.showPanel());
    await expect.poll(() => frontend.evaluate(shown)).toBe('sources index.js');
  });

  it('finds an inline map, and one that a header names', async () => {
    await open({ reference: `data:application/json;base64,${Buffer.from(bundle.map).toString('base64')}`, map: null });
    await tab.ui.sees('.problem .location').toBe('scene.ts:7');
    await open({ reference: null, headers: { SourceMap: 'min.js.map' } });
    await tab.ui.sees('.problem .location').toBe('scene.ts:7');
  });

  it.each([
    ['missing', null, 'could not be loaded (HTTP 404)'],
    ['broken', '{"version": 3, "sourc', 'is broken'],
  ])('falls back to the generated line for a %s map, and says so', async (_, map, cause) => {
    await open({ map });
    await tab.ui.sees('.detail .notice').toContain(cause);
    await tab.ui.sees('.problem .location').toBe('min.js:1 (generated)');
  });

  it('reads no map that CORS or the page’s own policy keeps from the page', async () => {
    const other = await serve({ '/private.map': bundle.map });
    onTestFinished(() => other.close());
    await open({ reference: `${other.origin}/private.map` });
    await tab.ui.sees('.detail .notice').toContain('the page may not read it');
    await open({ pageHeaders: { 'content-security-policy': "connect-src 'none'" } });
    await tab.ui.sees('.detail .notice').toContain('the page may not read it');
    await tab.ui.sees('.problem .location').toBe('min.js:1 (generated)');
  });

  it('maps a frame of the page', async () => {
    await tab.visit(
      `document.body.append(Object.assign(document.createElement('iframe'), { src: '${publishBuild()}' }));`,
    );
    await tab.ui.sees('.problem .location').toBe('scene.ts:7');
  });

  it('does not let a frame of another origin borrow the top page’s rights', async () => {
    tab.server.routes['/top-only.map'] = bundle.map;
    const frame = publishBuild({ reference: `${tab.server.origin}/top-only.map` }).replace('127.0.0.1', 'localhost');
    tab.server.routes['/host'] =
      `<!doctype html><iframe src="${frame}"></iframe><script type="module">${PRELUDE}</script>`;
    await tab.goto(`${tab.server.origin}/host`);
    await tab.ui.sees('.tree').toContain('frame localhost');
    await tab.ui.pick('"terrain"');
    await tab.ui.sees('.detail .notice').toContain('so this is the generated line');
    await tab.ui.sees('.problem .location').toBe('min.js:1 (generated)');
  });

  it('shows the pause at once and its original line once the page can load the map', async () => {
    const { ui, devtools, page } = tab;
    await ui.choose('Pause', 'first error');
    await page.goto(publishBuild());
    await devtools.waitForPause();
    await devtools.showPanel();
    await ui.sees('.notices').toContain('Paused in createBuffer');
    await tab.resume();
    await ui.sees('.notices').toContain('Resumed after a pause in createBuffer scene.ts:7');
  });
});
