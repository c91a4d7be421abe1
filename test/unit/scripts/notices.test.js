import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { Notices } from '../../../scripts/notices';
import { folderWith } from '../../cli/support';
import { ROOT } from '../../support/server';

const library = (name, { code = '', licence = `The terms of ${name}.`, ...fields } = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.2.3', license: 'MIT', ...fields }),
  [`node_modules/${name}/index.js`]: `${code}\nexport const run = () => console.log('${name}');`,
  ...(licence && { [`node_modules/${name}/LICENSE`]: licence }),
});

const root = folderWith({
  ...library('direct', { code: `import { run as inner } from 'indirect'; inner();` }),
  ...library('indirect'),
  ...library('copyleft', { license: 'MPL-2.0', repository: { url: 'git+https://code.example/copyleft.git' } }),
  ...library('external'),
  ...library('unused', { sideEffects: false }),
  ...library('unlicensed', { licence: null }),
  'first.js': `import { run } from 'direct'; import 'external'; import { run as unused } from 'unused'; run();`,
  'second.js': `import { run } from 'copyleft'; import 'direct'; run();`,
  'unlicensed.js': `import { run } from 'unlicensed'; run();`,
  'alone.js': `console.log('alone');`,
});

/** Builds each entry separately into one new folder, and returns that folder's files by name. */
async function buildFolder(...entries) {
  const outDir = folderWith();
  const notices = new Notices();
  for (const entry of entries) {
    const rolldownOptions = { input: join(root, entry), external: ['external'], output: { entryFileNames: entry } };
    const options = { outDir, emptyOutDir: false, rolldownOptions };
    await build({ root, configFile: false, logLevel: 'silent', plugins: [notices.plugin()], build: options });
  }
  await notices.writeTo(outDir);
  return Object.fromEntries(readdirSync(outDir).map((name) => [name, readFileSync(join(outDir, name), 'utf8')]));
}

test('a folder gets our licence, and once each the text of exactly the libraries that its builds bundled', async () => {
  const files = await buildFolder('first.js', 'second.js');
  expect(Object.keys(files).sort()).toEqual(['LICENSE', 'THIRD-PARTY-NOTICES.txt', 'first.js', 'second.js']);
  expect(files.LICENSE).toBe(readFileSync(join(ROOT, 'LICENSE'), 'utf8'));
  expect(files['THIRD-PARTY-NOTICES.txt'].match(/(?<=The terms of )\w+/g)).toEqual(['copyleft', 'direct', 'indirect']);
});

test('a notice says where the source of that version is', async () => {
  expect((await buildFolder('second.js'))['THIRD-PARTY-NOTICES.txt']).toContain(
    'copyleft 1.2.3 (MPL-2.0)\n' +
      'Source: the npm package copyleft@1.2.3\n' +
      'Source: https://code.example/copyleft.git\n',
  );
});

test('a folder that bundles no library says so', async () => {
  expect((await buildFolder('alone.js'))['THIRD-PARTY-NOTICES.txt']).toContain('no third-party library');
});

test('a bundled library without a licence text fails the build', async () => {
  await expect(buildFolder('unlicensed.js')).rejects.toThrow(/unlicensed 1\.2\.3 is bundled, but .* no licence file/);
});
