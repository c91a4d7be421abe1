import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build, createServer } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import webpack from 'webpack';
import { BROWSERS } from '../support/browsers';
import { lineOf } from '../support/recorder';
import { ROOT } from '../support/server';
import { cli, folderWith } from './support';

const page = (script, type = 'module') =>
  `<!doctype html><link rel="icon" href="data:,"><body><script type="${type}" src="${script}"></script>`;

async function bundle(folder, name, options) {
  const stats = await promisify(webpack)({
    mode: 'development',
    context: folder,
    output: { path: join(folder, name) },
    ...options,
  });
  expect(stats.compilation.errors).toEqual([]);
  writeFileSync(join(folder, name, 'index.html'), page('main.js', 'text/javascript'));
}

async function devServer(root, options) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: join(root, '.vite'),
    server: { host: '127.0.0.1', port: 0, watch: null },
    ...options,
  });
  await server.listen();
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

/** For each page, the text of each of its errors. */
async function errorsOf(browser, cwd, pages, ...options) {
  const { stdout, stderr } = await cli(
    ['check', '-b', browser, '--until', 'window.done', '--duration', '0', ...options, ...pages],
    { cwd },
  );
  const found = stdout
    .split(/^[✓✗] .*\n/m)
    .slice(0, -1)
    .map((text) => text.split('\n\n').filter((entry) => /^\S+ error: /.test(entry)));
  expect(found, stdout + stderr).toHaveLength(pages.length);
  return found;
}

const placeOf = (entry) => /^(\S+:\d+):\d+: /.exec(entry)[1];

describe('an app of its own', () => {
  const APP = {
    'index.html': page('/src/main.js'),
    'src/sky.wgsl': `// The sky's colour.\n@fragment\nfn main() -> @location(0) vec4f {\n  return vec4f(horizon, PI);\n}\n`,
    'src/buffers.js': `export function upload(device) {\n  device.createBuffer({ size: 4, usage: 0 });\n}\nexport const COUNT = 4;\n`,
    'vendor/engine.js': `export class Engine { sample(device) { device.createSampler({ maxAnisotropy: 0 }); } }\n`,
    'src/main.js': `import sky from './sky.wgsl?raw';
import {
  upload,
  COUNT,
} from './buffers.js';
import { Engine } from '../vendor/engine.js';

const device = await (await navigator.gpu.requestAdapter()).requestDevice();
device.createShaderModule({ code: 'const PI = 3.14;\\n' + sky });
device.createShaderModule({ code: \`
  @compute @workgroup_size(\${COUNT})
  fn main() { let total = \${COUNT} * stride; }\` });
upload(device);
upload(device);
[new Engine()].forEach((engine) => engine.sample(device));
window.done = true;
`,
  };
  const MODES = ['eval', 'eval-source-map', 'source-map'];
  const folder = folderWith(APP);
  let server;

  beforeAll(async () => {
    const module = { rules: [{ test: /\.wgsl$/, type: 'asset/source' }] };
    for (const devtool of MODES) {
      await bundle(folder, devtool, {
        entry: './src/main.js',
        devtool,
        module,
        mode: devtool === 'source-map' ? 'production' : 'development',
      });
    }
    await build({ root: folder, configFile: false, logLevel: 'silent', build: { sourcemap: true } });
    server = await devServer(folder);
  });
  afterAll(() => server?.close());

  test.each(BROWSERS)(
    'in %s, each error is at the path and line that an editor opens, whatever built it',
    async (browser) => {
      const pages = [...MODES, 'dist', server.url];
      const found = await errorsOf(browser, folder, pages, '--engine', 'vendor/');
      for (const [index, entries] of found.entries()) {
        const places = ['src/sky.wgsl:4', 'src/main.js:12', 'src/buffers.js:2', 'src/buffers.js:2', 'src/main.js:15'];
        expect(entries.map(placeOf), pages[index]).toEqual(places);
        expect(entries.map((entry) => /called from (\S+:\d+):/.exec(entry)?.[1]).slice(2, 4)).toEqual([
          'src/main.js:13',
          'src/main.js:14',
        ]);
        expect(entries.join(), pages[index]).not.toMatch(/note \||\((generated|estimated)\)/);
      }
    },
  );

  test('away from its sources, a build still has its lines, or says that one is an estimate', async () => {
    const elsewhere = folderWith();
    const names = ['eval', 'source-map', 'dist'];
    for (const name of names) cpSync(join(folder, name), join(elsewhere, 'site', name), { recursive: true });
    const [evaluated, packed, built] = await errorsOf(
      'chromium',
      elsewhere,
      names.map((name) => `site/${name}`),
    );
    expect(evaluated.map((entry) => entry.includes('this line is an estimate'))).toEqual([
      false,
      true,
      true,
      true,
      true,
    ]);
    expect([evaluated[0], packed[0]].map(placeOf)).toEqual(['src/sky.wgsl:4', 'src/sky.wgsl:4']);
    // Vite has joined the file with its prelude, so the line in the file is not known.
    expect(built.slice(0, 2).map(placeOf)).toEqual(['src/main.js:9', 'src/main.js:12']);
    expect(built[0]).toMatch(/wgsl \| \S+ \(generated\)/);
  });
});

describe('behind an engine', () => {
  const folder = folderWith({
    'three.html': page('/src/three.js'),
    'post.html': page('/src/three-post-processing.js'),
    'playcanvas.html': page('/src/playcanvas.js'),
  });
  const marked = (file, mark) => `src/${file}:${lineOf(readFileSync(join(folder, 'src', file), 'utf8'), mark)}`;
  let server;

  beforeAll(async () => {
    cpSync(join(ROOT, 'test/cases/engines'), join(folder, 'src'), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    // This loader passes on Babylon's own maps, whose paths lead out of node_modules.
    const rules = [
      {
        test: /(webgpuEngine|abstractEngine|webgpuBufferManager)[\w.]*\.js$/,
        enforce: 'pre',
        loader: join(ROOT, 'node_modules/source-map-loader'),
      },
    ];
    await bundle(folder, 'babylon', {
      entry: './src/babylon.js',
      devtool: 'source-map',
      module: { rules },
      optimization: { sideEffects: true },
    });
    server = await devServer(folder, { optimizeDeps: { entries: ['*.html'] } });
  }, 180_000);
  afterAll(() => server?.close());

  test("in Chromium, the lead is the user's own line", async () => {
    const expected = {
      [`${server.url}three.html?m=wgsl`]: marked('three.js', '<- wgsl'),
      [`${server.url}three.html?m=attr`]: marked('three.js', '  renderer.render(scene, camera);'),
      [`${server.url}post.html?m=5`]: marked('three-post-processing.js', 'post.render()'),
      [`${server.url}playcanvas.html?m=wgsl`]: marked('playcanvas.js', '<- wgsl'),
      [`${server.url}playcanvas.html?m=feedback`]: marked('playcanvas.js', "name: 'screen'"),
      'babylon?m=wgsl': marked('babylon.js', '<- wgsl'),
    };
    const found = await errorsOf('chromium', folder, Object.keys(expected));
    expect(found.map((entries) => entries.map(placeOf))).toEqual(Object.values(expected).map((place) => [place]));
    expect(found[1][0]).toMatch(/why \| Buffer #\d+ has 32 bytes, and this drawIndexed needs it to have 80\./);
    expect(found[4][0]).toContain('An engine made the failing call');
  }, 180_000);

  test('in Firefox, the line that started the loop is not the lead, and Babylon.js is not the user', async () => {
    const [[own, ...rest]] = (await errorsOf('firefox', folder, ['babylon?m=dispose'])).map((entries) =>
      entries.reverse(),
    );
    expect(placeOf(own)).toBe(marked('babylon.js', 'step.dispatch(1)'));
    expect(own).toMatch(/made at \S*dev\/core\/src\/Engines\//);
    // Babylon.js compiles a shader for video textures, which Firefox does not have.
    for (const entry of rest) expect(entry).toContain('no line of yours is known');
  }, 180_000);
});
