import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { colorsFor, exitCode } from '../../../src/cli/check/output';
import { Progress } from '../../../src/cli/check/progress';
import { withoutIgnored } from '../../../src/report/failure-policy';
import { parsePattern } from '../../../src/report/patterns';
import { withBrowserWarnings } from '../../../src/node/recording/browser-warnings';
import { pageLoader } from '../../../src/node/recording/page-loader';
import { Recording } from '../../../src/node/recording/recording';
import { AGENT_KEY } from '../../../src/node/recording/wire';
import { cascade, object, problem, report } from '../report/build';
import { serve } from '../../support/server';

const outcome = (fields, failure = null) => ({ report: report(fields), failure });
const of = (...problems) => [outcome({ problems: problems.map(problem) })];

test.each([
  ['nothing checked', 2, [], {}],
  ['a page that was not checked, beside an error', 2, [...of({}), outcome({}, 'crash')], {}],
  ['a warning', 0, of({ severity: 'warning' }), {}],
  ['a warning with --fail-on warning', 1, of({ severity: 'warning' }), { failOn: 'warning' }],
  ['a deliberate destroy() with --fail-on warning', 0, of({ severity: 'info' }), { failOn: 'warning' }],
  ['a caught error', 1, of({ scope: 's' }), {}],
  ['a caught error with --allow-caught', 0, of({ scope: 's' }), { allowCaught: true }],
  ['an uncaptured follower of an allowed error', 1, of({ scope: 's' }, { causedBy: 'p' }), { allowCaught: true }],
  ['problems left out at a limit', 1, [outcome({ sources: [{ omitted: { problems: 1 } }] })], {}],
])('%s gives exit code %i', (_, code, outcomes, policy) => {
  expect(exitCode(outcomes, { failOn: 'error', ...policy })).toBe(code);
});

test.each([
  ['usage IS 0', []],
  ['mesh*:41', []],
  ['/^GPUQueue\\./', ['create', 'set']],
  ['[Buffer "other"]', ['create', 'set', 'submit']],
  ['0 * usage', ['create', 'set', 'submit']],
])('--ignore %s leaves %j', (pattern, left) => {
  expect(withoutIgnored(cascade(), [parsePattern(pattern)], String).problems.map(({ id }) => id)).toEqual(left);
});

const folded = (fields) =>
  report({
    objects: [object('a', 'GPUBuffer', 'mesh.a'), object('pass', 'GPURenderPassEncoder', 'main')],
    problems: [
      problem({
        message: '[Buffer "mesh.a"] is too small.',
        objects: ['pass', 'a'],
        labels: ['mesh.a', 'mesh.b'],
        ...fields,
      }),
    ],
  });

test.each([
  [['mesh.a'], {}, 'keeps'],
  [['mesh.b'], {}, 'keeps'],
  [['"mesh.a"] is too small'], {}, 'keeps'],
  [['mesh.a', 'mesh.b'], {}, 'drops'],
  [['mesh.a'], { message: "Buffer with 'mesh.a' label is too small" }, 'keeps'],
  [['Buffer "mesh.*"] is'], {}, 'drops'],
  [['mesh.*'], { moreLabels: true }, 'keeps'],
  [['too small'], { moreLabels: true }, 'drops'],
  [['main'], { moreLabels: true }, 'drops'],
  [['createBuffer'], { moreLabels: true }, 'drops'],
])('--ignore %j, of a problem that folds two objects and has %j, %s it', (patterns, fields, verdict) => {
  const { problems } = withoutIgnored(folded(fields), patterns.map(parsePattern), String);
  expect(problems).toHaveLength(verdict === 'keeps' ? 1 : 0);
});

test('a pattern that matches everything is refused', () => {
  for (const pattern of ['', '*']) expect(() => parsePattern(pattern)).toThrow('match everything');
});

test("the browser's warnings fold, without those already recorded or about WebGL", () => {
  const recorded = report({
    sources: [{ id: 's' }],
    problems: [problem({ message: '[Buffer "a1"] is too small (4).' })],
    shaders: [{ messages: [{ message: 'code is unreachable' }] }],
  });
  const texts = [
    '[Buffer "b2"] is too small (8).',
    'Compilation log:\n:3:1 warning: code is unreachable',
    'WebGL: INVALID_ENUM',
    'Calling [Pass "WebGL port"].Draw with 0 is unusual.',
    'Calling [Pass "ui"].Draw with 0 is unusual.',
  ];
  const { problems } = withBrowserWarnings(
    recorded,
    texts.map((text) => ({ text })),
  );
  expect(problems.slice(1)).toMatchObject([{ message: texts[3], count: 2, severity: 'warning', source: 's' }]);
});

test('notices about the browser itself are no warnings, unless a label or an error only sounds like one', () => {
  const notices = [
    'User requested a WebGPU adapter with `featureLevel: "compatibility"`, which is not yet supported; returning a "core"-defaulting adapter for now.',
    'The powerPreference option is currently ignored when calling requestAdapter() on Windows.',
    'WebGPU is experimental on this platform. See https://github.com/gpuweb/gpuweb/wiki/Implementation-Status',
  ].map((text) => ({ text }));
  const others = [
    { text: 'Calling [Pass "not yet supported"].Draw with 0 is unusual.' },
    { text: 'This format is not yet supported.', uncaptured: true },
  ];
  const { problems } = withBrowserWarnings(report({ sources: [{ id: 's' }] }), [...notices, ...others]);
  expect(problems.map(({ message }) => message)).toEqual(others.map(({ text }) => text));
});

test('what the page cannot fetch is read directly only from its own origins, and without redirects', async () => {
  const server = await serve({
    '/a.js': 'text',
    '/moved': (_, response) => response.writeHead(302, { location: '/a.js' }).end(),
  });
  const load = (path, ...visited) => pageLoader(() => [], new Set(visited))(server.origin + path);
  expect((await load('/a.js', server.origin)).text).toBe('text');
  await expect(load('/a.js')).rejects.toThrow('the page has gone');
  await expect(load('/moved', server.origin)).rejects.toThrow('HTTP 302');
  await server.close();
});

test('a recorder that cannot give its record is a fault, and a frame that has gone is not', async () => {
  const agent = `globalThis[Symbol.for('${AGENT_KEY}')] = { snapshot: async () => { throw new Error('boom'); } };`;
  const sourcesOf = async (evaluate) => (await new Recording().collect([{ url: () => 'app', evaluate }])).sources;
  expect(await sourcesOf(async (expression) => runInNewContext(agent + expression))).toMatchObject([
    { url: 'app', faults: { count: 1, first: 'making the report: Error: boom' } },
  ]);
  expect(await sourcesOf(() => Promise.reject(new Error('The frame was detached.')))).toEqual([]);
});

test('a terminal gets colour unless NO_COLOR is set', ({ onTestFinished }) => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const name of ['FORCE_COLOR', 'NO_COLOR', 'TERM']) vi.stubEnv(name, '');
  expect(colorsFor({ isTTY: true }).red('x')).toContain('\x1b');
  vi.stubEnv('NO_COLOR', '1');
  expect(colorsFor({ isTTY: true }).red('x')).toBe('x');
});

test('a terminal gets a line of progress that fits, and is erased at the end', ({ onTestFinished }) => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('TERM', 'xterm');
  const written = [];
  const progress = new Progress({ isTTY: true, columns: 12, write: (text) => written.push(text.split('\r\x1b[K')[1]) });
  progress.show(() => 'loading the page');
  progress.clear();
  expect(written).toEqual([expect.stringMatching(/^. loading …$/), '']);
});
