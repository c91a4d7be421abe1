// The library with Dawn in Node, which is the `webgpu` package.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../src/node/find-browser';
import { lineOf, outline } from '../support/recorder';
import { ROOT } from '../support/server';
import { run } from './support';

const PROGRAM = join(ROOT, 'test/cli/dawn/program.js');
const at = (call, mark) => `${call}:${lineOf(readFileSync(PROGRAM, 'utf8'), `// ${mark}`)}`;

/** Dawn finds no adapter on lavapipe, so on Linux it is given the SwiftShader that comes with Chromium. */
function softwareDriver() {
  if (process.platform !== 'linux') return {};
  const chromium = realpathSync(findBrowser('chromium'));
  // Distributions put a script into bin/, and the browser itself into lib/.
  const folders = [
    dirname(chromium),
    ...['lib', 'lib64'].map((lib) => join(chromium, '../..', lib, basename(chromium))),
  ];
  const driver = folders.map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
  if (!driver)
    throw new Error(`Dawn needs Chromium's vk_swiftshader_icd.json, which is not in ${folders.join(' or ')}.`);
  return { VK_ICD_FILENAMES: driver };
}

const node = (...args) => run(process.execPath, args, { env: softwareDriver() });

async function runProgram(...args) {
  const { code, stdout, stderr } = await node(PROGRAM, ...args);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

const UNPLACED = 'validation unknown:? (not-placed)';
const [SHADER, ASYNC] = [at('createShaderModule', 'shader'), at('createComputePipelineAsync', 'async')];
const [BUFFER, DISPATCH] = [at('createBuffer', 'buffer'), at('dispatchWorkgroups', 'dispatch')];
const PIPELINE = `validation ${at('createComputePipeline', 'pipeline')} ← ${SHADER}`;

const FULL = [
  `validation ${BUFFER}`,
  `validation ${at('writeBuffer', 'write')} ← ${BUFFER}`,
  `compilation ${SHADER}`,
  PIPELINE,
  `validation ${at('createSampler', 'sampler')}`,
  `validation ${DISPATCH}`,
  `validation ${at('submit', 'submit')} ← ${DISPATCH}`,
  `rejection ${ASYNC}`,
];
const LIGHT_MODE = [...Array(5).fill(UNPLACED), `compilation ${SHADER}`, PIPELINE, `rejection ${ASYNC}`];
const LIGHT_ENTRY = [...Array(3).fill(UNPLACED), `compilation ${SHADER}`, `rejection ${ASYNC}`];

let native;
beforeAll(async () => {
  native = (await runProgram('none', '', 'before')).seen;
  expect(native.events).toHaveLength(6);
});

test.each([
  ['index', 'full', 'before', FULL],
  ['index', 'full', 'after', FULL],
  ['index', 'light', 'before', LIGHT_MODE],
  ['index', 'light', 'after', LIGHT_MODE],
  ['light', 'light', 'before', LIGHT_ENTRY],
  ['light', 'light', 'after', LIGHT_ENTRY],
  ['light', 'light', 'navigator', LIGHT_ENTRY],
])('%s.js in %s mode, globals: %s, reports each error once, changes nothing and lets Node exit', async (...row) => {
  const { seen, heard, report } = await runProgram(...row.slice(0, 3));
  expect(outline(report).sort()).toEqual(row[3].toSorted());
  expect(report.problems.filter(({ scope }) => scope).map(({ message }) => message)).toEqual([native.caught]);
  expect(heard.sort()).toEqual(report.problems.map(({ id }) => id).sort());
  expect(report.sources[0]).not.toHaveProperty('faults');
  expect(seen).toEqual(native);
});

const withWatcher = (entry, options, body) => `
  import { create, globals } from 'webgpu';
  Object.assign(globalThis, globals);
  const watcher = (await import('./dist/lib/${entry}.js')).watch(${options});
  const gpu = create([]);
  const device = await (await gpu.requestAdapter()).requestDevice();
  ${body}`;

test.each(['index', 'light'])('with %s.js, a listener’s exception ends the process like any other', async (entry) => {
  const options = `{ onProblem({ kind }) { throw new Error('heard ' + kind); } }`;
  const script = withWatcher(entry, options, 'device.createBuffer({ size: 4, usage: 0 });');
  expect(await node('--input-type=module', '-e', script)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Error: heard validation'),
  });
});

test.each([
  ['index', 'full'],
  ['index', 'light'],
  ['light', 'light'],
])(
  'with %s.js in %s mode, a program that just ends is still told of its errors, and exits cleanly',
  async (entry, mode) => {
    const options = `{ mode: '${mode}', onProblem: ({ kind }) => console.log('heard', kind) }`;
    // Collecting the program's `gpu` must not make our later questions crash Dawn.
    const body = `
    device.onuncapturederror = (event) => event.preventDefault();
    device.createShaderModule({ code: 'fn' });
    device.createBuffer({ size: 4, usage: 0 });
    setImmediate(gc);`;
    const { code, stdout } = await node('--expose-gc', '--input-type=module', '-e', withWatcher(entry, options, body));
    expect([code, stdout.match(/^heard .*/gm)?.sort()]).toEqual([0, ['heard compilation', 'heard validation']]);
  },
);

test('a missing limit is proven on a spare device, although there is no navigator.gpu', async () => {
  const body = `
    device.createTexture({ size: [device.limits.maxTextureDimension2D / 2, 1, device.limits.maxTextureArrayLayers + 1], format: 'r8unorm', usage: 4 });
    console.log(JSON.stringify((await watcher.report()).problems.flatMap(({ advice }) => advice?.rule ?? [])));`;
  const { stdout } = await node('--input-type=module', '-e', withWatcher('index', '', body));
  expect(JSON.parse(stdout)).toEqual(['not-requested']);
});
