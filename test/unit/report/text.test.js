import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatJUnit } from '../../../src/report/junit';
import { findings, formatProblems } from '../../../src/report/text';
import { at, cascade, object, problem, report } from './build';

test('a root problem reads as a compiler prints it, with the chain of its farthest follower', () => {
  const excerpts = new Map([['create', { firstLine: 41, line: 41, column: 9, lines: ['\tdevice.createBuffer(d);'] }]]);
  expect(formatProblems(cascade(), { excerpts, path: (url) => url.replace('http://app.test/', 'src/') })).toBe(
    `src/mesh.js:41:1: error: Usage is 0.
       41 |  device.createBuffer(d);
          |         ^
  message |  - While calling
     call | createBuffer()
    chain | submit failed because command buffer "frame" is invalid (frame.js:90)
          | ← in pass "main", setIndexBuffer was given the invalid buffer "mesh3.indices" (draw.js:7)
          | ← createBuffer failed, as above
    scope | uncaptured
    count | 1 time, and 2 errors as a result`,
  );
});

test("a shader's message is underlined in its own source", () => {
  const messages = [{ type: 'error', message: 'no member', lineNum: 2, linePos: 9, length: 6 }];
  const text = formatProblems(
    report({
      shaders: [{ id: 'fog', label: 'fog', code: '// größe\r\nlet a = densty;' }],
      problems: [problem({ kind: 'compilation', compilation: { shader: 'fog', messages } })],
    }),
  );
  expect(text).toContain('wgsl | fog:2:9: error: no member\n        2 | let a = densty;\n          |         ^^^^^^\n');
});

test('a nested document is called an iframe', () => {
  const sources = [{ id: 's', kind: 'frame', url: 'http://app.test/embed.html' }];
  const text = formatProblems(report({ sources, problems: [problem()] }));
  expect(text.match(/\w*frame .*/g)).toEqual(['iframe http://app.test/embed.html']);
});

const withText = (text) =>
  report({
    sources: [{ id: 's', kind: 'worker', url: text }],
    objects: [object('o', 'GPUBuffer', text)],
    problems: [
      problem({
        message: text,
        call: text,
        location: at(text, 1),
        debugGroups: [text],
        labels: [text],
        args: [{ value: { $text: text } }, { value: { $object: 'o' } }],
        related: [{ role: text, call: text, location: null, object: 'o' }],
        notes: [{ text }],
        advice: { fix: text, snippet: text },
      }),
    ],
  });

const AWKWARD = [
  '\x1b[2J',
  '\x1b]0;',
  '\x07',
  '\x9b',
  '\r',
  '\n',
  '\0',
  '\u202e',
  '\ud800',
  '\uffff',
  ']]>',
  '<b x="&',
  'é',
];
const awkward = fc.string({ unit: fc.constantFrom(...AWKWARD) });
const UNSAFE = /(?!\n)[\p{Cc}\p{Cs}\u202e\uffff]/u;

test('nothing from the page reaches the terminal as a control, or starts a line', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const printed = formatProblems(withText(text));
      expect(printed).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
      for (const line of printed.split('\n').slice(1)) expect(line).toMatch(/^[ a-z]{9} \| /);
    }),
    { seed: 1 },
  );
});

test('nothing from the page becomes markup in JUnit', () => {
  const xmlOf = (text) => {
    const found = findings(withText(text)).map((finding) => ({ ...finding, fails: true }));
    return formatJUnit([
      { name: text, seconds: 1, failure: `x${text}`, findings: found, uncaught: { text: `x${text}`, fails: true } },
    ]);
  };
  const markup = (xml) => xml.replace(/&(amp|lt|gt|quot);/g, '').replace(/[^<>"&]/g, '');
  fc.assert(
    fc.property(awkward, (text) => {
      expect(xmlOf(text)).not.toMatch(UNSAFE);
      expect(markup(xmlOf(text))).toBe(markup(xmlOf('plain')));
    }),
    { seed: 1 },
  );
});

test('a megabyte of text is cut', () => {
  expect(formatProblems(withText('word\n'.repeat(200_000) + 'x'.repeat(1e6))).length).toBeLessThan(10_000);
});

test('folded objects are listed by label, and the line always says when there are more', () => {
  const lineFor = (fields) => /objects \| (.*)/.exec(formatProblems(report({ problems: [problem(fields)] })))?.[1];
  const many = (length) => Array.from({ length: 32 }, (_, index) => String(index).padEnd(length, '.'));
  expect(lineFor({})).toBeUndefined();
  expect(lineFor({ labels: ['a', 'b'] })).toBe('"a", "b"');
  expect(lineFor({ labels: ['a', 'b'], moreLabels: true })).toBe('"a", "b" and more');
  expect(lineFor({ labels: many(1) })).toMatch(/"7" and 24 more$/);
  expect(lineFor({ labels: many(500), moreLabels: true })).toMatch(/ and over 28 more$/);
});

test('JUnit cases with one line and message are named by their causes, or else numbered', () => {
  const shared = { role: 'finished by', call: 'GPUCommandEncoder.finish', location: at('a.js', 8) };
  const submit = (id, line) => {
    const cause = { role: 'destroyed by', call: 'GPUBuffer.destroy', location: at('a.js', line) };
    return problem({ id, message: 'Destroyed.', location: at('a.js', 9), related: [shared, cause] });
  };
  const problems = [
    submit('a', 1),
    submit('b', 2),
    problem({ id: 'c' }),
    problem({ id: 'd', call: 'GPUDevice.createTexture' }),
  ];
  const found = findings(report({ problems }), { path: (url) => url.split('/').at(-1) });
  const xml = formatJUnit([{ name: 'page', seconds: 1, failure: null, findings: found }]);
  expect(Array.from(xml.matchAll(/<testcase classname="page" name="(.*?)"/g), ([, name]) => name).slice(1)).toEqual([
    'a.js:9:1: error: Destroyed. (destroyed by destroy at a.js:1:1)',
    'a.js:9:1: error: Destroyed. (destroyed by destroy at a.js:2:1)',
    'unknown: error: Something is wrong.',
    'unknown: error: Something is wrong. (2)',
  ]);
});
