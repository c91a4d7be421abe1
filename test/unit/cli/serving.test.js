import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { baseHint } from '../../../src/cli/check/hints';
import { detectBase, normalBase } from '../../../src/cli/common/base-path';
import { Lifetime } from '../../../src/cli/common/lifetime';
import { resolveTargets, unusedHeaders } from '../../../src/cli/common/targets';
import { collectHeader } from '../../../src/cli/options';
import { fetchUnverified, isOwnAddress, localCertificate } from '../../../src/node/certificates';
import { folderWith } from '../../cli/support';
import { serveSelfSigned } from '../../support/self-signed';

const lifetime = new Lifetime();
afterAll(() => lifetime.end());

test.each([
  ['/app/', '<script type="module" src="/app/assets/main.js"></script><link href="/app/assets/main.css">'],
  ['/a/b c/', '<script defer src=/a/b%20c/assets/main.js?v=1></script>'],
  ['/app/', '<base href="/app/"><script src="assets/main.js"></script>'],
  ['/app/', '<script type="module">import "/app/assets/main.js";</script>'],
  ['/app/', '<script src="/app/assets/main.js"></script><script src="/analytics/tag.js"></script>'],
  ['/', '<script src="/assets/main.js"></script>'],
  ['/', '<script src="./app/assets/main.js"></script>'],
  ['/', '<script src="/app/assets/missing.js"></script>'],
  [
    '/',
    '<script src="//cdn.test/app/assets/main.js"></script><script src="https://cdn.test/app/assets/main.js"></script>',
  ],
  ['/', '<!-- <script src="/app/assets/main.js"></script> -->'],
  ['/', '<script src="/app/assets/main.js"></script><link href="/assets/main.css">'],
  ['/', '<script src="/app/assets/main.js"></script><link href="/other/assets/main.css">'],
])('the base is %s for %s', (base, html) => {
  const folder = folderWith({ 'index.html': html, 'assets/main.js': '', 'assets/main.css': '' });
  expect(detectBase(folder, [join(folder, 'index.html')])).toBe(base);
});

test('--base takes a plain path', () => {
  expect(['app', '/app', '/a/b%20c/', '/'].map(normalBase)).toEqual(['/app/', '/app/', '/a/b c/', '/']);
  for (const typed of ['./', '/a/../b', 'https://cdn.test/app/', '//cdn.test/', '/app?x', '/%']) {
    expect(() => normalBase(typed)).toThrow('Give a path');
  }
});

describe('under a base', () => {
  const project = folderWith({
    'secret.txt': 'outside',
    'main.ts': '',
    'src/main.ts': '',
    'a/b/own.ts': '',
    'dist/index.html': 'home',
    'dist/.env': 'hidden',
    'dist/assets/main.js': 'script',
  });
  const resolve = async (options) => (await resolveTargets(join(project, 'dist'), lifetime, undefined, options))[0];

  test('the folder is served there and nowhere else, and nothing outside it is', async () => {
    const { url } = await resolve({ base: '/a/b/' });
    const get = (path) => fetch(new URL(url).origin + path);
    expect(new URL(url).pathname).toBe('/a/b/');
    for (const path of ['/a/b/', '/a/b']) expect(await (await get(path)).text()).toBe('home');
    expect(await (await get('/a/b/assets/main.js')).text()).toBe('script');
    for (const path of ['/', '/assets/main.js', '/a/bassets/main.js', '/a/b/.env', '/a/b/..%2fsecret.txt']) {
      expect((await get(path)).status, path).toBe(404);
    }
  });

  test("scripts and their maps' sources are printed as their files", async () => {
    const { url, path } = await resolve({ base: '/a/b/' });
    expect(path(url)).toBe(join(project, 'dist/index.html'));
    expect(path(`${url}assets/main.js`)).toBe(join(project, 'dist/assets/main.js'));
    expect(path(new URL('../../src/main.ts', `${url}assets/`).href)).toBe(join(project, 'src/main.ts'));
  });

  test("a dev server's files are found below the folder of its page, but not by a bare name", async () => {
    const [{ path }] = await resolveTargets('http://localhost:5173/app/', lifetime, project);
    expect(path('http://localhost:5173/app/src/main.ts')).toBe(join(project, 'src/main.ts'));
    expect(path('http://localhost:5173/a/b/own.ts')).toBe(join(project, 'a/b/own.ts'));
    expect(path('http://localhost:5173/app/main.ts')).toBe('http://localhost:5173/app/main.ts');
  });

  test('a missed file that another base would give leads to a hint, and any other does not', async () => {
    const target = await resolve({});
    expect(baseHint([`${target.url}app/assets/main.js`], target).base).toContain('--base /app/');
    expect(baseHint([`${target.url}app/model.bin`, `${target.url}.env`], target)).toEqual({});
  });
});

describe('headers', () => {
  const header = ['cross-origin-embedder-policy: credentialless', 'X-A: 1', 'X-A:b: c'].reduce(
    (earlier, typed) => collectHeader(typed, earlier),
    [],
  );

  test("are sent with each file, and the user's replace those for isolation", async () => {
    const options = { header, crossOriginIsolated: true };
    const [target] = await resolveTargets(folderWith({ 'index.html': '' }), lifetime, undefined, options);
    expect(Object.fromEntries((await fetch(target.url)).headers)).toMatchObject({
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'credentialless',
      'x-a': '1, b: c',
    });
    expect(unusedHeaders(target, options)).toEqual([]);
  });

  test('are said to have no effect on a URL', async () => {
    const [target] = await resolveTargets('http://localhost:5173', lifetime);
    expect(unusedHeaders(target, { header })).toEqual([expect.stringContaining('files and folders')]);
    expect(unusedHeaders(target, {})).toEqual([]);
  });

  test.each(['no colon', ': value', 'A name: value', 'X-A: one\r\nX-B: two', 'Content-Length: 1'])(
    '%j is refused',
    (typed) => expect(() => collectHeader(typed)).toThrow(/Name: value|sets Content-Length itself/),
  );
});

test('only the certificate of a server on this machine is taken, and Node can read from that server', async () => {
  const server = await serveSelfSigned((_, response) => response.writeHead(200, { SourceMap: 'm' }).end('text'));
  const url = `https://127.0.0.1:${server.port}/`;
  expect((await localCertificate(url)).certificate.subject).toBe('CN=dev.example');
  expect(await localCertificate(url.replace('https', 'http'))).toBeNull();
  expect(['127.0.0.1', '::1', '203.0.113.7'].map(isOwnAddress)).toEqual([true, true, false]);
  const response = await fetchUnverified(url, {});
  expect([await response.text(), response.headers.get('SourceMap')]).toEqual(['text', 'm']);
  await server.close();
  expect(await localCertificate(url)).toBeNull();
});
