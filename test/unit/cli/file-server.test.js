import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serveFolder } from '../../../src/cli/common/file-server';
import { Lifetime } from '../../../src/cli/common/lifetime';
import { resolveTargets } from '../../../src/cli/common/targets';
import { folderWith } from '../../cli/support';

const folder = folderWith({
  'outside.txt': 'outside',
  'site-other/file.txt': 'outside',
  'site/index.html': 'home',
  'site/.env': 'hidden',
  'site/größe 100%.js': 'script',
  'site/cases/b.html': 'b',
  'site/cases/a.html': 'a',
});

let server;
beforeAll(async () => {
  symlinkSync(join(folder, 'site-other'), join(folder, 'site/link'), 'junction');
  server = await serveFolder(join(folder, 'site'));
});
afterAll(() => server.close());

/** Unlike fetch, it sends the path as it is written. */
const status = (path, headers) =>
  new Promise((resolve, reject) => {
    get(server.origin, { path, headers }, (response) => resolve(response.resume().statusCode)).on('error', reject);
  });

test('files are served on loopback with their type, whatever their name', async () => {
  expect(server.origin).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(await (await fetch(server.origin)).text()).toBe('home');
  const response = await fetch(`${server.origin}/${encodeURIComponent('größe 100%.js')}?v=1`);
  expect([await response.text(), response.headers.get('content-type')]).toEqual(['script', 'text/javascript']);
});

test.each([
  '/../outside.txt',
  '/..%2foutside.txt',
  '/%2e%2e%5coutside.txt',
  '/..%2fsite-other/file.txt',
  '/link/file.txt',
  '/.env',
  '/%00',
  '/%',
])('%s is not served', async (path) => {
  expect(await status(path)).toBe(404);
});

test('a request under another host name is refused', async () => {
  expect(await status('/', { host: 'app.test:80' })).toBe(403);
});

test('a folder gives its index, or else each of its pages, and a file keeps its query', async () => {
  const lifetime = new Lifetime();
  const paths = async (argument, root) =>
    (await resolveTargets(join(folder, argument), lifetime, root)).map(({ url }) => url.replace(/^.*?:\d+/, ''));
  expect(await paths('site')).toEqual(['/']);
  expect(await paths('site/cases')).toEqual(['/a.html', '/b.html']);
  expect(await paths('site/cases/a.html?x=1#y', folder)).toEqual(['/site/cases/a.html?x=1#y']);
  await expect(paths('site', join(folder, 'site-other'))).rejects.toThrow('outside the root folder');
  await expect(paths('site-other')).rejects.toThrow('no HTML file');
  await lifetime.end();
});
