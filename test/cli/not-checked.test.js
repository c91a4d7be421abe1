import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BROWSERS } from '../support/browsers';
import { serve } from '../support/server';
import { badBuffer, cli, folderWith, pageWith, trackBrowser } from './support';

let server;
let onLoaded;
beforeAll(async () => {
  server = await serve({
    '/drops': (request) => request.socket.destroy(),
    '/loaded': (request, response) => onLoaded(response.end() && request.headers.origin),
  });
});
afterAll(() => server.close());

const site = folderWith({
  'no-device.html': `<!doctype html><script src="missing.js"></script><script>start();</script>`,
  'bad.html': pageWith(badBuffer('first')),
  'stays.html': pageWith(`fetch(location.hash.slice(1), { method: 'POST' }).catch(() => {});`),
  'notes.txt': 'Not a page.',
});

test.each([
  [['check'], "missing required argument 'page'"],
  [['check', 'bad.html', '--browser', 'safari'], 'Use chromium or firefox'],
  [['check', 'bad.html', '--duration', 'long'], 'Give a time'],
  [['check', 'bad.html', '--until', 'window.done ==='], 'not a JavaScript expression'],
  [['check', 'bad.html', '--ignore', '/(/'], 'Invalid regular expression'],
  [['check', 'bad.html', '--junit', 'bad.html/junit.xml'], 'Could not write'],
  [['check', 'absent.html', 'notes.txt'], /no such file or folder[^]*not an HTML file/],
  [['open', 'absent.html'], 'no such file or folder'],
])('%j exits with 2 and names the cause', async (args, cause) => {
  const { code, stderr } = await cli(args, { cwd: site });
  expect(stderr).toMatch(cause);
  expect(code).toBe(2);
});

test('--help lists the exit codes, and exits with 0', async () => {
  expect(await cli(['check', '--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Exit codes:') });
});

test('without a browser the run fails, in the JUnit file too', async () => {
  const env = { WEBGPU_ERRORS_CHROMIUM: join(site, 'absent') };
  const { code, stderr } = await cli(['check', 'bad.html', '--junit', 'junit.xml'], { cwd: site, env });
  expect([code, stderr]).toEqual([2, expect.stringContaining('WEBGPU_ERRORS_CHROMIUM is set to')]);
  expect(readFileSync(join(site, 'junit.xml'), 'utf8')).toContain('failures="0" errors="1"');
});

/** Starts a check that would last a minute. */
async function startLongCheck(browser) {
  const temporary = folderWith();
  const tracked = trackBrowser(browser);
  const env = { ...tracked.env, TMPDIR: temporary };
  const loaded = new Promise((resolve) => (onLoaded = resolve));
  const page = `stays.html#${server.origin}/loaded`;
  const running = cli(['check', page, '--browser', browser, '--duration', '60'], { cwd: site, env });
  const origin = await loaded;
  return { running, origin, temporary, pid: tracked.pid() };
}

describe.each(BROWSERS)('in %s', (browser) => {
  const check = (args, env) => cli(['check', '--browser', browser, ...args], { cwd: site, env });

  test('an unreachable page and one that never creates a device are not checked, and the rest still are', async () => {
    const pages = [`${server.origin}/drops`, `${server.origin}/absent`, 'no-device.html', 'bad.html'];
    const { code, stdout, stderr } = await check([
      ...pages,
      '--until',
      'window.done || !document.querySelector("link")',
      '--duration',
      '0',
    ]);
    expect(stderr).toContain('/drops: The page is unreachable');
    expect(stderr).toContain('/absent: The page is unreachable: HTTP 404');
    expect(stderr).toContain('no-device.html: No WebGPU device was ever created');
    expect(stderr).toMatch(/missing\.js gave HTTP 404/);
    expect(stderr).toMatch(/The page threw: .*start is not defined/);
    expect(stdout).toContain('✗ bad.html: 1 error');
    expect(code).toBe(2);
  });

  // The rest need a shell script and signals.
  if (process.platform === 'win32') return;

  test('Ctrl-C leaves no browser, server or profile behind', async () => {
    const { running, origin, temporary, pid } = await startLongCheck(browser);
    running.child.kill('SIGINT');
    expect(await running).toEqual({ code: 130, stdout: '', stderr: '' });
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
    await expect(fetch(origin)).rejects.toThrow();
    expect(readdirSync(temporary).filter((name) => name.includes('profile'))).toEqual([]);
  });

  test('a browser that dies is a crash', async () => {
    const { running, pid } = await startLongCheck(browser);
    process.kill(pid, 'SIGKILL');
    expect(await running).toMatchObject({ code: 2, stderr: expect.stringContaining('The browser crashed') });
  });

  if (browser === 'chromium') {
    test('a time-out names what was awaited, and still prints the problems seen', async () => {
      const { code, stdout, stderr } = await check(['bad.html', '--until', 'app.ready', '--timeout', '8']);
      expect(stderr).toMatch(/Timed out after 8 s waiting until app\.ready\. It threw: .*app is not defined/);
      expect([code, stdout]).toEqual([2, expect.stringMatching(/^bad\.html:2:/)]);
    });
  }

  if (browser === 'firefox' && existsSync('/usr/share/vulkan')) {
    test('a browser without an adapter is named as the cause', async () => {
      const none = join(site, 'absent.json');
      const { code, stderr } = await check(['bad.html', '--duration', '0'], {
        VK_DRIVER_FILES: none,
        VK_ICD_FILENAMES: none,
      });
      expect([code, stderr]).toEqual([2, expect.stringContaining('no WebGPU adapter')]);
    });
  }
});
