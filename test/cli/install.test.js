import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { BROWSERS } from '../support/browsers';
import { ROOT } from '../support/server';
import { badBuffer, copyOfCheckout, folderWith, pageWith, run, succeed, tarball } from './support';

/** Installing from git installs and builds the whole project. */
const INSTALL_MS = 900_000;

const NOTICES = 'THIRD-PARTY-NOTICES.txt';

const readText = (...path) => readFileSync(join(...path), 'utf8');

/** react-dom is imported directly and scheduler only through it. Puppeteer is a dependency of the command alone. */
function expectExtensionNotices(notices) {
  for (const name of ['react-dom', 'scheduler']) {
    const folder = join(ROOT, 'node_modules', name);
    expect(notices).toContain(`\n${name} ${JSON.parse(readText(folder, 'package.json')).version} (MIT)\n`);
    expect(notices).toContain(readText(folder, 'LICENSE').trim());
  }
  expect(notices).not.toContain('puppeteer');
}

async function gitUrl() {
  const folder = await copyOfCheckout();
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Copy']])
    await succeed('git', args, folder);
  return `git+${pathToFileURL(folder)}`;
}

const CONSUMER = `
import { watch, type Problem } from 'webgpu-errors';
import { formatReport, watchPage } from 'webgpu-errors/automation';

const watcher = watch({ mode: 'light', onProblem: (problem: Problem) => problem.location?.line });
export const text: string = formatReport(await watcher.report());
// @ts-expect-error It needs a page.
await watchPage(1);
`;

const IMPORTER = `
const before = Reflect.ownKeys(globalThis).length;
const { watch } = await import('webgpu-errors');
const added = Reflect.ownKeys(globalThis).length - before;
const { watchPage } = await import('webgpu-errors/automation');
const watcher = watch();
console.log(JSON.stringify([added, typeof watchPage, (await watcher.report()).problems]));
watcher.stop();
`;

describe.each([
  ['the npm pack tarball', tarball, BROWSERS[0]],
  ['a local git URL', gitUrl, BROWSERS.at(-1)],
])('installed from %s in an empty folder', (_, source, browser) => {
  const cwd = folderWith({
    'package.json': '{ "private": true, "type": "module" }',
    'index.html': pageWith(badBuffer('mesh3.indices')),
    'consumer.ts': CONSUMER,
    'importer.js': IMPORTER,
  });
  const npx = (...args) => run('npx', ['--no', 'webgpu-errors', ...args, '--browser', browser], { cwd });
  beforeAll(async () => {
    await succeed('npm', ['install', await source(), '--prefer-offline', '--no-audit', '--no-fund'], cwd);
  }, INSTALL_MS);

  test('check finds the line', async () => {
    const stdout = expect.stringMatching(/^index\.html:2:\d+: error: /);
    expect(await npx('check', '.', '--until', 'window.done')).toMatchObject({ code: 1, stdout });
  });

  test('open shows the problem in the real panel', async () => {
    const stdout = expect.stringMatching(/createBuffer.*mesh3\.indices.*:2/);
    expect(await npx('open', '.', '--headless')).toMatchObject({ code: 0, stdout });
    expect(readFileSync(join(cwd, 'webgpu-errors.png'), 'latin1').slice(1, 4)).toBe('PNG');
  });

  test('the library imports nothing, adds no global and is harmless without WebGPU', async () => {
    expect(readFileSync(join(cwd, 'node_modules/webgpu-errors/dist/lib/index.js'), 'utf8')).not.toMatch(/^import /m);
    expect(JSON.parse(await succeed(process.execPath, ['importer.js'], cwd))).toEqual([0, 'function', []]);
  });

  test('it brings no test runner, and the entries that need one say which', async () => {
    for (const [entry, peer] of Object.entries({ playwright: '@playwright/test', vitest: 'vitest' })) {
      expect(existsSync(join(cwd, 'node_modules', peer))).toBe(false);
      const { stderr } = await run(process.execPath, ['-e', `import('webgpu-errors/${entry}')`], { cwd });
      expect(stderr).toContain(`Cannot find package '${peer}'`);
    }
  });

  test('it has our licence, and notices beside each bundle', () => {
    const installed = join(cwd, 'node_modules/webgpu-errors');
    expect(readText(installed, 'LICENSE')).toBe(readText(ROOT, 'LICENSE'));
    for (const folder of ['chrome', 'firefox']) expectExtensionNotices(readText(installed, 'dist', folder, NOTICES));
    for (const folder of ['lib', 'standalone']) {
      expect(readText(installed, 'dist', folder, NOTICES)).toMatch(/^wesl \S+ \(MIT\)$/m);
    }
  });

  test('its types check under Node’s resolution, with no other package’s', async () => {
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--lib', 'es2022'];
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    expect(await succeed(process.execPath, [tsc, ...flags, 'consumer.ts'], cwd)).toBe('');
  });
});

describe('npm run package', () => {
  const folder = folderWith();
  const zipOf = (store) => `webgpu-errors-${store}-${version}.zip`;
  beforeAll(() => succeed(process.execPath, ['--import', 'tsx', 'scripts/package.ts', folder], ROOT));

  test('makes a zip for each store', () => {
    expect(readdirSync(folder).sort()).toEqual([zipOf('chrome'), zipOf('firefox')]);
  });

  test.each(['chrome', 'firefox'])('puts the manifest and the licences at the top of the %s zip', (store) => {
    const files = unzipSync(readFileSync(join(folder, zipOf(store))));
    expect(JSON.parse(strFromU8(files['manifest.json'])).version).toBe(version);
    expect(strFromU8(files.LICENSE)).toBe(readText(ROOT, 'LICENSE'));
    expectExtensionNotices(strFromU8(files[NOTICES]));
  });
});
