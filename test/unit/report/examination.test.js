import { describe, expect, test } from 'vitest';
import { asJUnit } from '../../../src/cli/check/output';
import { NOTHING_UNCAUGHT } from '../../../src/cli/check/uncaught';
import { EngineMarker } from '../../../src/report/engines';
import { nothingExamined, sumOf } from '../../../src/report/examination';
import { formatExaminations } from '../../../src/report/examination-text';
import { describeExamination, describeReason } from '../../../src/report/examination-words';
import { problemToMarkdown } from '../../../src/report/markdown';
import { parsePattern } from '../../../src/report/patterns';
import { readReport } from '../../../src/report/read';
import { formatLayout } from '../../../src/report/related';
import { SourceMapper } from '../../../src/report/source-maps';
import { formatProblems } from '../../../src/report/text';
import { at, problem, report } from './build';

const examination = (fields) => ({ ...nothingExamined('done'), frames: 1, draws: 6, examined: 6, ...fields });
const skipped = (why, ...stack) => ({ why, count: 2, location: stack[0] ?? null, stack });

const invisible = problem({
  kind: 'advice',
  severity: 'warning',
  location: at('draw.js', 7),
  advice: { rule: 'invisible-draw', reason: 'depth', fix: 'Change it.', problems: [] },
});

/** As a file would give it. */
const reportOf = (source, problems = []) =>
  readReport(
    Buffer.from(
      JSON.stringify(
        report({
          problems,
          devices: [{ id: 's:d', source: 's' }],
          sources: [{ id: 's', kind: 'page', url: 'http://app.test/', ...source }],
        }),
      ),
    ),
  );

test.each([
  [{}, 'Every draw leaves something in its render target (6 draws in 1 frame).'],
  [{ invisible: 1 }, '1 of 6 draws leaves nothing (1 frame).'],
  [{ examined: 4 }, 'The 4 examined draws leave something (6 draws in 1 frame).'],
  [{ examined: 4, invisible: 2 }, '2 of 4 examined draws leave nothing (6 draws in 1 frame).'],
  [{ examined: 0 }, 'No draw was examined (6 draws in 1 frame).'],
  [{ state: 'cancelled' }, 'Cancelled. The 6 examined draws leave something (6 draws in 1 frame).'],
  [{ state: 'examining', examined: 1 }, 'Not finished. The 1 examined draw leaves something (6 draws in 1 frame).'],
  [nothingExamined('done'), 'No draw was examined.'],
  [nothingExamined('cancelled'), 'Cancelled before any draw was examined.'],
  [nothingExamined('no-frame'), 'No frame with a draw came, so nothing was examined.'],
  [nothingExamined('waiting'), 'No frame with a draw came, so nothing was examined.'],
  [nothingExamined('of a later release'), 'Not finished. No draw was examined.'],
])('a summary claims no more than was examined: %j', (fields, words) => {
  expect(describeExamination(examination(fields))).toBe(words);
});

test('a reason that this release does not know shows by its name', () => {
  expect(['later', 'constructor'].map(describeReason)).toEqual(['later', 'constructor']);
});

test('a document that never draws does not spoil the sum, and a cancelled one does', () => {
  const done = examination({ invisible: 1 });
  expect(sumOf([done, nothingExamined('no-frame'), done])).toMatchObject({ state: 'done', draws: 12, invisible: 2 });
  expect(sumOf([done, nothingExamined('cancelled')]).state).toBe('cancelled');
  expect(sumOf([]).state).toBe('no-frame');
});

test("draws that could not be examined are source-mapped, and lead with the user's own line", async () => {
  const map = { version: 3, sources: ['app.ts'], names: [], mappings: 'AAAA;AASA' };
  const files = { 'app.js': 'a\nb\n//# sourceMappingURL=app.js.map', 'app.js.map': JSON.stringify(map) };
  const mapper = new SourceMapper(async (url) => ({ text: files[url.split('/').pop()] ?? '' }));
  const each = examination({ examined: 4, skipped: [skipped('It is odd.', at('vendor/gfx.js', 1), at('app.js', 2))] });
  const mapped = await mapper.mapReport(reportOf({ firstExamination: each, examination: each }));
  expect(formatExaminations(new EngineMarker([parsePattern('vendor/')]).mark(mapped)).split('\n')).toEqual([
    'Why is nothing drawn? (page http://app.test/)',
    '   result | At the start: The 4 examined draws leave something (6 draws in 1 frame).',
    '  skipped | http://app.test/app.ts:10:1: 2 draws could not be examined: It is odd.',
    '   result | Later: The 4 examined draws leave something (6 draws in 1 frame).',
    '  skipped | http://app.test/app.ts:10:1: 2 draws could not be examined: It is odd.',
  ]);
});

test('nothing is said of a page that nobody asked, or of a document without a device', () => {
  expect(formatExaminations(reportOf({}))).toBe('');
  expect(formatExaminations({ ...reportOf({ examination: examination() }), devices: [] })).toBe('');
});

describe('text from the page stays text', () => {
  const hostile = '\x1b[2J</system-out>```\n::error::x';
  const found = reportOf({ examination: examination({ examined: 4, invisible: 1, skipped: [skipped(hostile)] }) }, [
    invisible,
  ]);

  test('in the terminal', () => {
    expect(formatProblems(found)).toContain('reason | depth: it fails the depth test');
    expect(formatExaminations(found).split('\n').at(-1)).toBe(
      '  skipped | line not known: 2 draws could not be examined: ␛[2J</system-out>``` ::error::x',
    );
  });

  test('in Markdown, which has the examination only beside its own advice', () => {
    const markdown = problemToMarkdown(found.problems[0], found);
    expect(markdown).toContain('- Reason: `depth: it fails the depth test`');
    expect(markdown).toMatch(/````text\n1 of 4 examined draws leaves nothing.*\n {2}line not known: .*::x\n````/);
    expect(problemToMarkdown(problem(), found)).not.toContain('examined');
  });

  test('in JUnit, where only the draw can fail', () => {
    const outcome = { report: found, target: { name: 'app', path: String }, seconds: 1, failure: null };
    const xml = (failOn) => asJUnit([{ ...outcome, uncaught: NOTHING_UNCAUGHT }], { failOn });
    expect(xml('error')).toContain('tests="3" failures="0"');
    expect(xml('warning')).toContain('tests="3" failures="1"');
    expect(xml('error')).toMatch(
      /name="Why is nothing drawn\?"><system-out>[^<]*&lt;\/system-out&gt;[^<]*<\/system-out>/,
    );
  });
});

test('the terminal shows the other calls of advice beside its guilty one, and folds those of an error', () => {
  const related = [
    { role: 'declared as', call: 'WGSL', location: null, guilty: true },
    { role: 'read by', call: 'GPURenderPassEncoder.draw', location: null },
  ];
  expect(formatProblems(report({ problems: [{ ...invisible, related }] }))).toContain('read by draw');
  expect(formatProblems(report({ problems: [problem({ related })] }))).toContain('and 1 more call');
});

test('a layout has a column of values only if a row has one, and marks the wrong rows in words', () => {
  const rows = [
    { name: 'colour', type: 'vec3f', offset: 0, size: 12 },
    { name: 'range', type: 'f32', offset: 12, size: 4 },
  ];
  expect(formatLayout({ type: 'Light', size: 16, rows })).toEqual([
    'offset   size  Light, 16 bytes',
    '     0     12  colour: vec3f',
    '    12      4  range: f32',
  ]);
  const seen = [
    { ...rows[0], value: '(1, 0, 0)' },
    { ...rows[1], value: 'NaN\n', wrong: true },
  ];
  expect(formatLayout({ type: 'Light', size: 16, rows: seen })).toEqual([
    'offset   size  Light, 16 bytes  the shader sees',
    '     0     12  colour: vec3f    (1, 0, 0)',
    '    12      4  range: f32       NaN   ← wrong',
  ]);
});
