import { describe, expect, test } from 'vitest';
import { fails } from '../../../src/report/failure-policy';
import { foldDevices } from '../../../src/report/fold-devices';
import { readReport } from '../../../src/report/read';
import { findings } from '../../../src/report/text';
import { at, object, problem, report } from './build';

const LINE = at('tile.js', 3);
const range = (length) => Array.from({ length }, (_, index) => index);
const on = (device, fields) =>
  problem({ id: `p${device}`, device: `d${device}`, location: LINE, signature: 'site.wording', ...fields });
const texts = (fields) => findings(report(fields)).map(({ text }) => text);
const destroyedAt = (line) => [{ role: 'destroyed by', call: 'destroy', location: at('a.js', line), guilty: true }];

describe('one mistake on 90 devices, each with its own labels, scope and follow-on error', () => {
  const recorded = report({
    objects: range(90).map((n) => object(`b${n}`, 'GPUBuffer', `tile ${n}`)),
    scopes: range(90).map((n) => ({
      id: `s${n}`,
      device: `d${n}`,
      filter: 'validation',
      pushed: LINE,
      given: [`p${n}`],
    })),
    problems: range(90).flatMap((n) => [
      on(n, { message: `"tile ${n}" is wrong.`, count: 2, delivered: 1, objects: [`b${n}`], scope: `s${n}` }),
      on(n, { id: `f${n}`, call: 'GPUQueue.submit', location: at('tile.js', 9), causedBy: `p${n}` }),
    ]),
  });

  test('is one entry, with the counts of all', () => {
    const [text, ...others] = texts(recorded);
    expect(others).toEqual([]);
    expect(text).toContain('count | 180 times on 90 devices, and 90 errors as a result');
    expect(text).toMatch(/objects \| "tile 0", "tile 1", .* more/);
  });

  test('is one problem with one follower, which a reader keeps, and no id leads nowhere', () => {
    const { problems, scopes } = readReport(new TextEncoder().encode(JSON.stringify(foldDevices(recorded).report)));
    const devices = range(90).map((n) => `d${n}`);
    expect(problems).toMatchObject([
      { id: 'p0', count: 180, delivered: 90, device: 'd0', devices, moreLabels: true },
      { id: 'f0', count: 90, causedBy: 'p0', devices },
    ]);
    expect(new Set(scopes.flatMap(({ given }) => given))).toEqual(new Set(['p0']));
    expect(recorded.problems[0].count).toBe(2);
  });
});

test.each([
  ['another line', { location: at('tile.js', 4) }],
  ['another file', { location: at('other.js', 3) }],
  ['another caller', { stack: [LINE, at('main.js', 8)] }],
  ['another wording', { signature: 'site.other', message: 'Another thing is wrong.' }],
  ['another severity', { severity: 'warning' }],
  ['another line of WGSL', { lead: at('a.wgsl', 1) }],
  ['another destroy() to blame', { related: destroyedAt(2) }],
  ['a scope around it', { scope: 'scope' }],
  ['the same device', { device: 'd1', message: '"b" is wrong.' }],
])('a problem with %s is an entry of its own', (_, fields) => {
  const common = { related: destroyedAt(1), stack: [LINE, at('main.js', 7)] };
  const problems = [on(1, common), on(2, { ...common, ...fields })];
  expect(foldDevices(report({ problems })).report.problems).toEqual(problems);
  expect(texts({ problems })).toHaveLength(2);
});

test("a loop's later run, which has no caller, joins its first run, but does not join two callers", () => {
  const callers = [[], [at('main.js', 7)], [at('main.js', 8)]];
  const problems = callers.map((rest, n) => on(n, { stack: [LINE, ...rest] }));
  expect(foldDevices(report({ problems })).report.problems.map(({ count }) => count)).toEqual([2, 1]);
});

test('problems without a line are not taken for one, and neither are the followers of different causes', () => {
  const lineless = [1, 2].map((n) => on(n, { location: null, message: `${n} is wrong.` }));
  const followers = [1, 2].map((n) => on(n, { id: `f${n}`, causedBy: `p${n}` }));
  expect(foldDevices(report({ problems: [...lineless, ...followers] })).report.problems).toHaveLength(4);
});

test('an uncaptured follower on one device still fails an entry whose root is caught and allowed', () => {
  const problems = [1, 2].flatMap((n) => [
    on(n, { scope: 'scope' }),
    on(n, { id: `f${n}`, causedBy: `p${n}`, scope: n === 1 ? 'scope' : null }),
  ]);
  const [{ followers }] = findings(report({ problems }));
  expect(followers.map((each) => fails(each, { failOn: 'error', allowCaught: true }))).toEqual([false, true]);
});

test('iframes and workers share an entry, which names them, and keep their own problems in the report', () => {
  const sources = [
    { id: 's0', kind: 'page', url: 'http://app.test/' },
    ...[1, 2].map((n) => ({ id: `s${n}`, kind: 'frame', url: `http://app.test/tile.html?${n}` })),
    { id: 's3', kind: 'worker', url: 'http://app.test/tile.js' },
  ];
  const problems = range(4).map((n) => on(n, { source: `s${n}`, location: at(`tile.js?${n}`, 3) }));
  expect(texts({ sources, problems })).toEqual([
    expect.stringMatching(/in \| page .*\n.*\| 2 iframes, \S+tile\.html\n.*\| worker \S+tile\.js\n[^]*on 4 devices/),
  ]);
  expect(foldDevices(report({ sources, problems })).report.problems).toEqual(problems);
});

test('devices past the limit are not counted as one', () => {
  const sources = [{ id: 's', kind: 'page', omitted: { devices: 30 } }];
  const problems = [on(1), on(2), on(3, { device: null, count: 30 })];
  expect(texts({ sources, problems })).toEqual([expect.stringContaining('32 times on more than 2 devices')]);
});
