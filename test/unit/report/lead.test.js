import { expect, test } from 'vitest';
import { EngineMarker } from '../../../src/report/engines';
import { compilationReason } from '../../../src/report/headline';
import { formatJUnit } from '../../../src/report/junit';
import { withLead } from '../../../src/report/lead';
import { problemToMarkdown } from '../../../src/report/markdown';
import { parsePattern } from '../../../src/report/patterns';
import { SourceMapper } from '../../../src/report/source-maps';
import { findings, formatProblems } from '../../../src/report/text';
import { at, problem, report } from './build';

const ENGINE = at('node_modules/engine/index.js', 900);
const call = (...stack) => ({ location: stack[0], stack });
const related = (name, stack, more) => ({ role: 'made by', call: name, ...call(...stack), ...more });
const made = related('GPUDevice.createBuffer', [ENGINE, at('app.js', 3)]);
const destroyed = related('GPUBuffer.destroy', [ENGINE, at('app.js', 4)], { guilty: true });
const compiled = (origin) => ({ compilation: { shader: 's', messages: [{ type: 'error', message: 'No.', origin }] } });

test.each([
  ['the call itself', { ...call(at('app.js', 1)), related: [destroyed] }, undefined],
  ["the user's frame beneath an engine", { ...call(ENGINE, at('app.js', 2)), related: [{ ...made, guilty: true }] }, 2],
  ['the destroy() behind an engine', { ...call(ENGINE, at('app.js', 2)), related: [destroyed] }, 4],
  ["a related call, where the call has no frame of the user's", { ...call(ENGINE), related: [made] }, 3],
  [
    'a related call, and not the start of the loop',
    { ...call(ENGINE, at('app.js', 9, 1, { async: 'scheduled' })), related: [made] },
    3,
  ],
  ['the line that awaits the call', { ...call(ENGINE, at('app.js', 8, 1, { async: 'awaiting' })), related: [made] }, 8],
  [
    "a related call, and not a bundler's glue code",
    { ...call({ ...ENGINE, generated: at('main.js', 1) }, at('main.js', 2, 1, { unmapped: true })), related: [made] },
    3,
  ],
  ['the WGSL', { ...call(at('app.js', 1)), ...compiled(at('sky.wgsl', 5)) }, 5],
  ["the user's frame, where the WGSL is the engine's", { ...call(ENGINE, at('app.js', 2)), ...compiled(ENGINE) }, 2],
])('the lead is %s', (_, fields, line) => {
  const { lead, notes } = withLead(problem(fields));
  expect([lead?.line, notes]).toEqual([line, []]);
});

test("where no line is the user's, a note says so once, and suggests labels", () => {
  const { lead, notes } = withLead(withLead(problem(call(ENGINE, at('app.js', 9, 1, { async: 'scheduled' })))));
  expect(lead).toBeUndefined();
  expect(notes).toEqual([
    { code: 'no-own-line', text: expect.stringMatching(/callback that goes back to app\.js:9.*labels/) },
  ]);
});

test("a marked path is an engine's, also as the script that a source was bundled into", () => {
  const bundled = at('src/gfx.ts', 1, 1, { generated: at('vendor/gfx.js', 1) });
  const given = report({ problems: [problem(call(at('vendor/a.js', 1), bundled, at('app.js', 7)))] });
  expect(new EngineMarker([parsePattern('vendor/')]).mark(given).problems[0].lead.line).toBe(7);
  expect(new EngineMarker([parsePattern('other/')]).mark(given).problems[0].lead).toBeUndefined();
});

test.each([
  [['dev/core/src/scene.ts', 'dev/core/src/Engines/webgpuEngine.ts'], true],
  [['dev/core/src/scene.ts', 'dev/core/src/renderer.ts'], undefined],
  [['src/scene.ts', 'dev/core/src/Engines/webgpuEngine.ts'], undefined],
])('of the sources %j, the first is ignored: %s', async (sources, ignored) => {
  const text = `a()\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify({ version: 3, sources, mappings: 'AAAA' }))}`;
  expect((await new SourceMapper(async () => ({ text })).mapLocation(at('main.js', 1))).ignored).toBe(ignored);
});

test('a location that could not be mapped says so wherever it is shown', async () => {
  const mapper = new SourceMapper(async (url) =>
    url.endsWith('app.js') ? { text: 'a()' } : Promise.reject(new Error('HTTP 404')),
  );
  const lost = { url: 'webpack-internal:///./src/a.js', line: 7, column: 1 };
  const mapped = await mapper.mapReport(
    report({ problems: [problem({ ...call(at('app.js', 1)), related: [related('GPUBuffer.destroy', [lost])] })] }),
  );
  expect(mapped.problems[0].notes).toEqual([]);
  expect(formatProblems(mapped)).toContain('a.js:7:1 (generated)');
  expect(problemToMarkdown(mapped.problems[0], mapped)).toContain('a.js:7 (generated)');
});

test('entries that would read the same are told apart by their caller, or else merged', () => {
  const from = (id, ...callers) => problem({ id, count: 2, ...call(at('helper.js', 1), ...callers) });
  const problems = [
    from('a', at('app.js', 5)),
    from('b', ENGINE, at('app.js', 6)),
    from('c', at('node_modules/x.js', 1), at('app.js', 6)),
  ];
  const found = findings(report({ problems }), { path: (url) => url.split('/').at(-1) });
  expect(found.map(({ text }) => text.match(/called from .*|\d+ times/g))).toEqual([
    ['called from app.js:5:1', '2 times'],
    ['called from app.js:6:1', '4 times'],
  ]);
  const suite = { name: 'page', seconds: 1, failure: null, findings: found };
  const names = formatJUnit([suite, suite]).match(/<testcase classname=".*?" name=".*?"/g);
  expect([names.length, new Set(names).size]).toEqual([6, 6]);
});

test('an explanation and a declaration stay text in the terminal and in Markdown', () => {
  const hostile = '```\n# <b>\x1b[31m\n::error::x';
  const declaration = {
    role: 'declared in',
    call: 'WGSL',
    location: null,
    guilty: true,
    wgsl: { text: hostile, line: 3, column: 1 },
  };
  const layout = { type: hostile, size: 4, rows: [{ name: hostile, type: 'f32', offset: 0, size: 4 }] };
  const given = report({ problems: [problem({ explanation: hostile, related: [declaration], layout })] });
  const [, ...lines] = formatProblems(given).split('\n');
  expect(lines.filter((line) => !/^[ a-z]{9} \| /.test(line) || line.includes('\x1b'))).toEqual([]);
  expect(problemToMarkdown(given.problems[0], given).replace(/^````text\n[^]*?\n````$/gm, '')).not.toContain('<b>');
});

test.each([
  [
    "\nFunction [0] 'g' is invalid\n  ┌─ :3:5\n  │\n3 │ fn g() {}\n  │ ^^^^^^ naga::ir::Function [0]\n  │\n  = The reason.\n\n",
    "Function [0] 'g' is invalid: The reason.",
  ],
  ['\nBad type\n  ┌─ wgsl:7:15\n  │\n7 │ a = b;\n  │     ^ this is a u32\n', 'Bad type: this is a u32'],
  ['no matching call\n\n2 candidates:\n • f(i32)', 'no matching call'],
])('the reason in %j', (message, reason) => {
  expect(compilationReason(message)).toBe(reason);
});
