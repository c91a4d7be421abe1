import { expect, test } from 'vitest';
import { checkOptions } from '../../../src/runners/options';
import { judge } from '../../../src/runners/verdict';
import { at, problem, report } from '../report/build';

const verdictOn = (problems, rules, isComplete = true) =>
  judge({ report: report({ problems }), path: String }, { expected: [], adapterHint: 'HINT', ...rules }, isComplete);

const folded = problem({ message: 'Bad [Buffer "left"].', labels: ['left', 'right'], count: 2 });

test('expecting one object of a folded problem does not excuse the other', () => {
  expect(verdictOn([folded], { expected: ['left'] })).toMatch(/^1 WebGPU problem/);
  expect(verdictOn([folded], { expected: ['left', /right/g] })).toBeNull();
});

test('an expected problem is not missed by a test that has failed for another reason', () => {
  expect(verdictOn([], { expected: [/never/] })).toContain('matches /never/');
  expect(verdictOn([], { expected: [/never/] }, false)).toBeNull();
});

test("an earlier test's error fails only through what follows from it", () => {
  const cause = problem({ id: 'cause', notes: [{ code: 'earlier', text: '' }] });
  const follower = problem({ call: 'GPUQueue.submit', causedBy: 'cause' });
  expect(verdictOn([cause, follower])).toMatch(/^1 WebGPU problem/);
  expect(verdictOn([cause, follower], { expected: ['submit'] })).toBeNull();
});

test('a missing adapter is explained, unless it was simulated', () => {
  const none = problem({ kind: 'rejection', call: 'GPU.requestAdapter' });
  expect(verdictOn([none])).toContain('HINT');
  expect(verdictOn([{ ...none, simulated: true, noticed: false }])).not.toContain('HINT');
  expect(verdictOn([{ ...none, simulated: true, noticed: true }])).toBeNull();
});

test('hundreds of problems are counted, and take less than a screen or two', () => {
  const many = Array.from({ length: 300 }, (_, index) => problem({ id: `p${index}`, location: at('a.js', index + 1) }));
  const text = verdictOn(many);
  expect(text).toMatch(/^300 WebGPU problems.*285 more$/s);
  expect(text.split('\n').length).toBeLessThan(50);
});

test('problems that the recorder left out at a limit fail the test', () => {
  const sources = [{ id: 's', url: 'page', omitted: { problems: 3 } }];
  expect(judge({ report: report({ sources }), path: String }, { expected: [] }, true)).toContain('3 more problems');
});

test.each([
  [{ failOn: 'info' }, `"failOn" must be 'error' or 'warning', not 'info'`],
  [{ ignore: 'text' }, '"ignore" must be an array'],
  [{ ignore: ['*'] }, 'It would match everything'],
  [{ ignore: [1] }, '"ignore" must be given text or a regular expression, not 1'],
  [{ simulate: 'fire' }, '"fire" cannot be simulated'],
  [{ disabledAdvice: ['none'] }, '"disabledAdvice"'],
  [null, '"options" must be an object'],
])('the options %j are refused', (options, message) => expect(() => checkOptions(options)).toThrow(message));
