import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { BROWSERS } from '../support/browsers';
import { ROOT } from '../support/server';
import { badBuffer, folderWith, pageWith, run } from './support';

/** Installing from git installs and builds the whole project. */
const INSTALL_MS = 900_000;

async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await run(command, args, { cwd });
  expect(code, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The project's files as they are now, committed or not. */
async function copyOfCheckout() {
  const folder = folderWith();
  const listed = await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

async function tarball() {
  // In a copy, since an npm that ran `prepare` regardless would rebuild dist/ under the other tests.
  const folder = await copyOfCheckout();
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
  await succeed('npm', ['pkg', 'delete', 'scripts.prepare'], folder);
  await succeed('npm', ['pack'], folder);
  return join(folder, `webgpu-errors-${version}.tgz`);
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

  test('its types check under Node’s resolution, with no other package’s', async () => {
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--lib', 'es2022'];
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    expect(await succeed(process.execPath, [tsc, ...flags, 'consumer.ts'], cwd)).toBe('');
  });
});

test('npm run package makes a zip for each store, with the manifest at its top', async () => {
  const folder = folderWith();
  await succeed(process.execPath, ['--import', 'tsx', 'scripts/package.ts', folder], ROOT);
  const zips = readdirSync(folder).sort();
  expect(zips).toEqual([`webgpu-errors-chrome-${version}.zip`, `webgpu-errors-firefox-${version}.zip`]);
  for (const zip of zips) expect(readFileSync(join(folder, zip), 'latin1')).toMatch(/^PK[^]*[^/]manifest\.json/);
});

test('the privacy page gives a reason for every permission of the manifest', () => {
  const {
    permissions,
    host_permissions: hosts,
    content_scripts: scripts,
  } = JSON.parse(readFileSync(join(ROOT, 'manifest.json'), 'utf8'));
  const table = readFileSync(join(ROOT, 'docs/privacy.md'), 'utf8')
    .match(/^\|.*?\|/gm)
    .join('');
  for (const name of [...permissions, ...hosts, ...scripts.flatMap(({ matches }) => matches)]) {
    expect(table).toContain(`\`${name}\``);
  }
});
