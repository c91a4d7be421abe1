// Installs the dependencies when they are missing or stale. It runs on a fresh clone, so it imports only Node's modules.
import { spawnSync } from 'node:child_process';
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function checkNode() {
  const needed = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    fail(`This project needs Node ${needed} or later, and this is ${process.versions.node}. See https://nodejs.org/.`);
  }
}

function installedVersion(path) {
  try {
    return readJson(path, 'package.json').version;
  } catch {
    return undefined;
  }
}

/** Returns the first package that differs from the lock file. Optional ones are skipped: most are for other platforms. */
function stalePackage() {
  const locked = Object.entries(readJson('package-lock.json').packages);
  const stale = locked.find(([path, { version, optional }]) => path && !optional && installedVersion(path) !== version);
  return stale?.[0];
}

function install() {
  // Under `npm run`, npm_execpath is npm's own script, which needs no shell on Windows.
  const { npm_execpath: npm } = process.env;
  const [command, ...first] = npm?.endsWith('npm-cli.js') ? [process.execPath, npm] : ['npm'];
  // The flags override settings inherited from a parent npm. Scripts are off because `prepare` would run this file again.
  const flags = ['--include=dev', '--global=false', '--dry-run=false', '--ignore-scripts'];
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];
  console.error('Installing dependencies…');
  const { status } = spawnSync(command, [...first, 'ci', ...flags, ...quiet], {
    cwd: root,
    stdio: ['ignore', process.stderr, process.stderr],
    shell: command === 'npm' && process.platform === 'win32',
  });
  if (status !== 0) fail('The dependencies could not be installed: `npm ci` failed.');
}

checkNode();
const stale = stalePackage();
if (stale && lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
  // `npm ci` would empty the folder behind the link, which other checkouts use.
  fail(`${stale} does not match package-lock.json. node_modules is a link: run \`npm ci\` where it leads.`);
}
if (stale) install();
