/** Installs the tarball in `project/`, runs each of its runners once, and reads what became of its tests. */
import { cpSync, existsSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createServer } from 'vite';
import { beforeAll, describe, expect, test } from 'vitest';
import { findBrowser } from '../../src/node/find-browser';
import { readReport } from '../../src/report/read';
import { folderWith, run, succeed, tarball } from '../cli/support';
import { ROOT } from '../support/server';

const RUN_MS = 600_000;
const PEERS = ['@playwright/test', 'playwright', 'vitest', '@vitest/browser-playwright'];

const cwd = folderWith();
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** As `file:line`, for the line of the project's file that holds `text`. */
function placeOf(file, text) {
  const lines = readFileSync(join(cwd, file), 'utf8').split('\n');
  return `${file}:${lines.findIndex((line) => line.includes(text)) + 1}`;
}

/** The labels of the buffers whose creation a failure shows. One mistake on several devices is one entry, which lists them. */
const labelsIn = (text) =>
  Array.from(
    text.matchAll(/call \| createBuffer\(\{ label: (".*?").*(?:\n +objects \| (.*))?/g),
    ([, first, all = first]) => JSON.parse(`[${all}]`),
  ).flat();

/** Each test's failure by its title, with an empty text for one that passed. */
const failuresOf = (tests) => Object.fromEntries(tests.map(({ title, errors }) => [title, errors.join('\n')]));

beforeAll(async () => {
  cpSync(join(ROOT, 'test/runners/project'), cwd, { recursive: true });
  const peers = PEERS.map((name) => `${name}@${readJson(ROOT, 'node_modules', name, 'package.json').version}`);
  await succeed('npm', ['install', await tarball(), ...peers, '--prefer-offline', '--no-audit', '--no-fund'], cwd);
  // Dawn is large, and nothing of ours depends on how it was installed.
  symlinkSync(join(ROOT, 'node_modules/webgpu'), join(cwd, 'node_modules/webgpu'), 'junction');
}, RUN_MS);

test.each([
  ['nodenext', 'nodenext'],
  ['bundler', 'esnext'],
])('the types of both entries check under %s resolution', async (resolution, module) => {
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--moduleResolution', resolution, '--module', module];
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(await succeed(process.execPath, [tsc, ...flags, '--target', 'es2022', 'consumer.mts'], cwd)).toBe('');
});

describe('Playwright, with only the import changed', () => {
  let tests, failures;
  beforeAll(async () => {
    const root = join(cwd, 'app');
    const server = await createServer({ root, configFile: false, server: { host: '127.0.0.1', port: 0, watch: null } });
    try {
      const env = { APP_URL: (await server.listen()).resolvedUrls.local[0], PLAYWRIGHT_JSON_OUTPUT_NAME: 'e2e.json' };
      await run('npx', ['--no', '--', 'playwright', 'test', '--reporter=json'], { cwd, env, faults: true });
    } finally {
      await server.close();
    }
    const { suites, errors } = readJson(cwd, 'e2e.json');
    expect(errors).toEqual([]);
    const specsOf = (suite) => [...suite.specs, ...(suite.suites ?? []).flatMap(specsOf)];
    tests = suites.flatMap(specsOf).map(({ title, tests: [{ results }] }) => ({
      title,
      ...results[0],
      errors: results[0].errors.map(({ message }) => message),
    }));
    failures = failuresOf(tests);
  }, RUN_MS);

  test('clean tests pass, as do those whose problems are expected, ignored, cleared or simulated and caught', () => {
    expect(tests.filter(({ status }) => status === 'passed').map(({ title }) => title)).toEqual([
      'a test without a page passes',
      'a page that never navigates passes',
      'a clean page that destroys its device, navigates and closes passes, with a silent console',
      'problems that are expected, ignored or cleared pass',
      'a simulation reaches present and later documents and workers',
      'a simulation in one test',
      'the next test has neither the problems nor the simulation',
    ]);
  });

  test.each([
    ['an error as the page starts', ['start']],
    ['errors just before navigating and closing', ['before-goto', 'before-blank', 'before-close']],
    ['errors in pages that a route serves', ['routed-one', 'routed-two']],
    ['errors in an iframe, a popup and another context', ['iframe', 'popup', 'context']],
    ['errors in workers', ['classic', 'module', 'nested', 'shared', 'service']],
    ['the same mistake, one', ['same-one']],
    ['the same mistake, two', ['same-two']],
  ])('"%s" fails with its own errors, and no others', (title, labels) => {
    expect(labelsIn(failures[title])).toEqual(labels);
    expect(failures[title]).not.toContain('itself failed');
  });

  test('a popup is named by its page, and not by the blank one that it started with', () => {
    expect(failures['errors in an iframe, a popup and another context']).toMatch(
      / in \| iframe app\/index.html\n.*2 pages/,
    );
  });

  test("a failure is the command's text, with the file's path and its line of source", () => {
    const lines = failures['an error in the last call'].trim().split('\n');
    expect(lines.slice(0, 4)).toEqual([
      'Error: 1 WebGPU problem',
      '',
      expect.stringContaining(`${placeOf('app/gpu.ts', 'usage: 0')}:17: error: `),
      expect.stringContaining('|   return device.createBuffer({ label, size: 4, usage: 0 });'),
    ]);
    expect(lines.length).toBeLessThan(12);
  });

  test('a line that ends in a position is not repeated as a stack frame', () => {
    expect(failures['an error with a related call'].match(/related \|.*:\d+:\d+$/gm)).toHaveLength(1);
  });

  test('the report is attached once, in the form that the panel imports', () => {
    const { attachments } = tests.find(({ title }) => title === 'an error in the last call');
    const own = attachments.filter(({ name }) => name === 'webgpu-errors');
    expect(own).toHaveLength(1);
    const { problems } = readReport(readFileSync(own[0].path));
    expect(problems).toMatchObject([{ location: { url: expect.stringMatching(/gpu\.ts$/), generated: {} } }]);
  });

  test('an expected problem that does not come fails, and text of the page stays text', () => {
    const text = failures['an expected problem that does not come'];
    expect(text).toContain("Expected a WebGPU problem that matches 'never', but none came.");
    expect(text).toContain('forged');
    expect(text).not.toContain('\x1b');
    expect(text).not.toMatch(/^\s*::/m);
  });

  test('the options decide what fails', () => {
    expect(failures['only what the options leave']).toMatch(/^Error: 1 WebGPU problem\n\n.*warning: mipMapFilter/);
    expect(failures['an option that does not exist']).toContain('there is no option "failon"');
  });

  test('a fault of the recorder fails, and a page without WebGPU is explained', () => {
    expect(failures['a fault of the recorder']).toMatch(/WebGPU Errors itself failed .*boom/);
    expect(failures['a page that is no secure context']).toContain('WebGPU needs a secure context');
  });
});

describe('Vitest, with the setup file', () => {
  let files;
  /** A file that runs in two projects has two results. */
  const resultsOf = (name) => files.filter((file) => file.name.endsWith(name));
  const failuresIn = ({ assertionResults }) =>
    failuresOf(assertionResults.map(({ title, failureMessages }) => ({ title, errors: failureMessages })));

  beforeAll(async () => {
    const env = { VK_ICD_FILENAMES: swiftShaderDriver() };
    const args = ['--no', '--', 'vitest', 'run', '--reporter=json', '--outputFile=browser.json'];
    await run('npx', args, { cwd, env, faults: true });
    files = readJson(cwd, 'browser.json').testResults;
  }, RUN_MS);

  test('clean tests pass, as do those whose problems are expected, ignored, cleared or simulated and caught', () => {
    const [file] = resultsOf('tests.spec.ts');
    expect(file.message).toBe('');
    expect(file.assertionResults.filter(({ status }) => status === 'passed').map(({ title }) => title)).toEqual([
      'a clean test that destroys a device passes',
      'the next test has none of those',
      'an expected problem passes',
      'problems that are ignored, allowed or cleared pass',
      'a retry that is clean passes',
      'the retry has happened',
      'some devices, which together fill the record',
      'more devices, which together fill the record',
      'a scope is still known after all those devices',
      'a simulated error that a scope catches passes',
      'the simulation has ended',
      'the test after a fault passes',
    ]);
  });

  test.each([
    ['the same mistake, one', ['same-one']],
    ['the same mistake, two', ['same-two']],
    ['what the test before ignored and allowed', ['known.bug', 'allowed']],
    ['an error that a watcher of the test has cleared', ['watched']],
    ['an error in afterEach', ['after-each']],
  ])('"%s" fails with its own errors, at the line of the source', (title, labels) => {
    const text = failuresIn(resultsOf('tests.spec.ts')[0])[title];
    expect(labelsIn(text)).toEqual(labels);
    expect(text).toContain(`\n${placeOf('app/gpu.ts', 'usage: 0')}:17: error: `);
    expect(text).not.toMatch(/iframe|earlier|itself failed|2 times/);
  });

  test('other failures say what happened', () => {
    const at = (text) => expect.stringContaining(`\n${placeOf('browser/tests.spec.ts', text)}:`);
    expect(failuresIn(resultsOf('tests.spec.ts')[0])).toMatchObject({
      'a rejection that comes after the test': at(`entryPoint: 'late'`),
      'a shader that does not compile': at('horizon'),
      'an object that an earlier test left invalid': expect.stringMatching(/writeBuffer failed.*happened earlier/s),
      'an expected problem that does not come': expect.stringContaining("matches 'never', but none came"),
      'a simulated loss that nothing deals with': expect.stringContaining('has not asked for a new device'),
      'a fault of the recorder': expect.stringMatching(/WebGPU Errors itself failed .*boom/),
    });
  });

  test('with and without isolation, errors that are no single test’s fail the file', () => {
    expect(resultsOf('file-level.spec.ts')).toHaveLength(2);
    for (const file of resultsOf('file-level.spec.ts')) {
      expect(Object.values(failuresIn(file))).toEqual(['', '', '', '']);
      expect(file.status).toBe('failed');
      expect(labelsIn(file.message)).toEqual(['top-level', 'before-all', 'concurrent', 'after-all']);
      expect(file.message).toContain('concurrent tests "guilty", "innocent"');
    }
  });

  test('with and without isolation, a file that imports no helper is checked, by its own rules', () => {
    const texts = resultsOf('next-file.spec.ts').map((file) => failuresIn(file)['what another file ignores']);
    expect(texts.map(labelsIn)).toEqual([['of-the-file'], ['of-the-file']]);
  });

  test('in Node it checks Dawn, with source-mapped lines', () => {
    expect(failuresIn(resultsOf('dawn.spec.ts')[0])).toEqual({
      'an error with Dawn': expect.stringContaining(`\n${placeOf('app/gpu.ts', 'usage: 0')}:17: error: `),
      'an expected problem with Dawn passes': '',
    });
  });
});

/** Dawn finds no adapter on Mesa's software driver, but runs on the one that comes with Chromium. */
function swiftShaderDriver() {
  const folders = [dirname(realpathSync(findBrowser('chromium'))), '/usr/lib/chromium'];
  return folders.map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
}
