import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { browserCandidates, findBrowser } from '../../../src/node/find-browser';
import { ROOT } from '../../support/server';
import { folderWith, run } from '../../cli/support';

describe('the first step of npm start and npm test', () => {
  const installed = (version) => ({ 'node_modules/a/package.json': JSON.stringify({ version }) });

  /** Gives how it ended, and the arguments of npm if that was run. */
  async function setUp(files, { node = '>=20.19', link } = {}) {
    const packages = {
      '': {},
      'node_modules/a': { version: '2.0.0' },
      'node_modules/b': { version: '1', optional: true },
    };
    const cwd = folderWith({
      'package.json': JSON.stringify({ type: 'module', engines: { node } }),
      'package-lock.json': JSON.stringify({ packages }),
      'scripts/setup.js': readFileSync(join(ROOT, 'scripts/setup.js'), 'utf8'),
      'npm-cli.js': `import fs from 'node:fs'; fs.writeFileSync('npm.log', process.argv.slice(2).join(' '));`,
      ...files,
    });
    if (link) symlinkSync(join(folderWith(link), 'node_modules'), join(cwd, 'node_modules'), 'junction');
    const env = { npm_execpath: join(cwd, 'npm-cli.js') };
    const result = await run(process.execPath, ['scripts/setup.js'], { cwd, env });
    return { ...result, npm: existsSync(join(cwd, 'npm.log')) && readFileSync(join(cwd, 'npm.log'), 'utf8') };
  }

  test('installs missing or stale dependencies', async () => {
    expect((await setUp({})).npm).toMatch(/^ci /);
    expect((await setUp(installed('1.0.0'))).npm).toMatch(/^ci /);
  });

  test('leaves current dependencies alone', async () => {
    expect(await setUp(installed('2.0.0'))).toMatchObject({ code: 0, npm: false });
  });

  test('never installs through a linked node_modules', async () => {
    const stderr = expect.stringContaining('node_modules is a link');
    expect(await setUp({}, { link: installed('1.0.0') })).toMatchObject({ code: 1, npm: false, stderr });
  });

  test('says so when Node is too old', async () => {
    expect(await setUp({}, { node: '>=100.1' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Node 100.1'),
    });
  });
});

describe('finding a browser', () => {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const PATH = folderWith({ [`firefox-esr${suffix}`]: '#!', [`mine${suffix}`]: '#!' });
  const find = (name, env) => findBrowser(name, { platform: 'linux', env: { PATH, ...env } }).toLowerCase();

  test('a setting comes before PATH, and a wrong one is an error', () => {
    expect(find('firefox')).toContain('firefox-esr');
    expect(find('firefox', { WEBGPU_ERRORS_FIREFOX: join(PATH, `mine${suffix}`) })).toContain('mine');
    expect(() => find('firefox', { FIREFOX_PATH: join(PATH, 'absent') })).toThrow('FIREFOX_PATH is set to');
  });

  test('a missing browser comes with what to install', () => {
    expect(() => find('chromium')).toThrow(/apt-get install chromium[^]*WEBGPU_ERRORS_CHROMIUM/);
  });

  test('macOS and Windows are searched in their usual places', () => {
    expect(browserCandidates('chromium', { platform: 'darwin', env: {} })).toContain(
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    );
    expect(browserCandidates('firefox', { platform: 'win32', env: { PROGRAMFILES: 'C:\\Program Files' } })).toContain(
      'C:\\Program Files\\Mozilla Firefox\\firefox.exe',
    );
  });
});

test.runIf(process.platform === 'linux')(
  'missing browsers are installed as root on Debian, and otherwise named',
  async () => {
    // All that is on PATH: an apt-get that notes its arguments, and provides both browsers when asked to install.
    const PATH = folderWith({
      'apt-get': `#!/bin/sh
      echo "$*" >> "$0.log"
      case "$*" in *install*) for name in chromium firefox-esr; do /bin/cp "$0" "\${0%/*}/$name"; done;; esac`,
    });
    const settings = ['WEBGPU_ERRORS_CHROMIUM', 'WEBGPU_ERRORS_FIREFOX', 'CHROME_PATH', 'FIREFOX_PATH'];
    const env = {
      PATH,
      XDG_DATA_DIRS: PATH,
      BROWSERS: 'chromium,firefox',
      ...Object.fromEntries(settings.map((name) => [name, ''])),
    };
    const { stderr } = await run(process.execPath, ['--import', 'tsx', 'scripts/setup-browsers.ts'], { env });
    if (process.getuid() === 0 && /^ID=debian$/m.test(readFileSync('/etc/os-release', 'utf8'))) {
      expect(readFileSync(join(PATH, 'apt-get.log'), 'utf8')).toMatch(/ update\n.* install --yes chromium firefox-esr/);
      expect(stderr).not.toContain('was found.\nInstall it');
    } else {
      expect(stderr).toMatch(/apt-get install chromium[^]*apt-get install firefox-esr mesa-vulkan-drivers/);
    }
  },
);
