import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { version } from '../../package.json';
import { findBrowser } from '../../src/node/find-browser';
import { ROOT } from '../support/server';

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A temporary folder outside the checkout, with these files in it. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'webgpu-errors-test-')));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  return folder;
}

/** As from a user's shell, without what npm and the test runner have set. */
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD|NODE_ENV|FORCE_COLOR|NO_COLOR)/.test(name),
  ),
);

/**
 * The promise of `{ code, stdout, stderr }`, with the process as its `child`. It rejects when the output tells of a
 * fault of the recorder, unless the test provokes one and says so with `faults`.
 */
export function run(command, args, { cwd = ROOT, env, faults = false } = {}) {
  const shell = process.platform === 'win32' && /^np[mx]$/.test(command);
  const child = spawn(command, args, { cwd, env: { ...cleanEnv, ...env }, shell, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name in output) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      const [fault] = /WebGPU Errors itself failed (once|\d).*/.exec(output.stdout + output.stderr) ?? [];
      if (fault && !faults) reject(new Error(fault));
      else resolve({ code, ...output });
    });
  });
  return Object.assign(done, { child });
}

/** Runs a command that must exit with 0, and returns its standard output. */
export async function succeed(command, args, cwd) {
  const { code, stdout, stderr } = await run(command, args, { cwd });
  expect(code, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A temporary copy of the project's files as they are now, committed or not. */
export async function copyOfCheckout() {
  const folder = folderWith();
  const listed = await succeed('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

/** The path of what `npm pack` makes of the checkout and its present build. */
export async function tarball() {
  // In a copy, since an npm that ran `prepare` regardless would rebuild dist/ under the other tests.
  const folder = await copyOfCheckout();
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
  await succeed('npm', ['pkg', 'delete', 'scripts.prepare'], folder);
  await succeed('npm', ['pack'], folder);
  return join(folder, `webgpu-errors-${version}.tgz`);
}

export const cli = (args, options) => run(process.execPath, [join(ROOT, 'dist/lib/cli.js'), ...args], options);

/** A command that is run with `env` starts the browser through a script, after which `pid()` gives its process id. */
export function trackBrowser(browser) {
  const folder = folderWith({ browser: `#!/bin/sh\necho $$ > "$0.pid"\nexec "${findBrowser(browser)}" "$@"\n` });
  return {
    env: { [`WEBGPU_ERRORS_${browser.toUpperCase()}`]: join(folder, 'browser') },
    pid: () => Number(readFileSync(join(folder, 'browser.pid'), 'utf8')),
  };
}

export const DEVICE = 'const device = await (await navigator.gpu.requestAdapter()).requestDevice();';

/** A page whose script has `device`, starts on line 2, and sets `window.done` at its end. */
export const pageWith = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module">${DEVICE}\n${script}\nwindow.done = true;</script>`;

export const badBuffer = (label) => `device.createBuffer({ label: '${label}', size: 4, usage: 0 });`;
