import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { isIgnored, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
import { HOOK_URL, RECORDER_URL } from '../../src/page/hook/script-urls';
import { ROOT } from '../support/server';

const read = (path) => readFileSync(join(ROOT, 'dist', path), 'utf8');

test('web-ext lint finds no error in the Firefox build', async () => {
  const args = [
    'node_modules/web-ext/bin/web-ext.js',
    'lint',
    '--source-dir=dist/firefox',
    '--output=json',
    '--no-config-discovery',
  ];
  const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' };
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT, env });
  expect(JSON.parse(stdout).errors).toEqual([]);
});

test.each(['chrome', 'firefox'])(
  'the %s build asks for two permissions, and shows sites none of its files',
  (folder) => {
    const manifest = JSON.parse(read(`${folder}/manifest.json`));
    expect(manifest.permissions).toEqual(['scripting', 'storage']);
    expect(manifest).not.toHaveProperty('web_accessible_resources');
    expect(manifest).not.toHaveProperty('externally_connectable');
    expect(manifest.content_security_policy.extension_pages).toContain('connect-src data:;');
  },
);

test.each([
  ['chrome/content/hook.iife.js', 0],
  ['chrome/content/recorder.iife.js', 2],
  ['standalone/webgpu-errors.js', 2],
])('%s is on the ignore list, but for a few lines with its %i debugger statements', (path, statements) => {
  const code = read(path);
  const map = new TraceMap(Buffer.from(/^\/\/# sourceMappingURL=data:.*,(.*)$/m.exec(code)[1], 'base64').toString());
  const shown = code.split('\n').filter((_, index) => {
    const { source } = originalPositionFor(map, { line: index + 1, column: 0 });
    return source !== null && !isIgnored(map, source);
  });
  expect(shown.filter((line) => line.trim() === 'debugger;')).toHaveLength(statements);
  expect(shown.length).toBeLessThan(12);
  expect(isIgnored(map, originalPositionFor(map, { line: 1, column: 0 }).source)).toBe(true);
});

test.each([
  ['hook', HOOK_URL],
  ['recorder', RECORDER_URL],
])('the %s has a URL of its own', (script, url) => {
  expect(read(`chrome/content/${script}.iife.js`).trimEnd().split('\n').at(-1)).toBe(`//# sourceURL=${url}`);
});

test('the hook, which every page load parses, stays small', () => {
  expect(read('chrome/content/hook.iife.js').replace(/^\/\/# sourceMappingURL=.*\n/m, '').length).toBeLessThan(3_500);
});
