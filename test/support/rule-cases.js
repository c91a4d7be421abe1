/**
 * The cases of a rule are `valid` and `invalid` in `test/rules/<id>.js`. They run in Node, and again in both browsers.
 *
 * - `code` is the body of an async function that has `adapter`, `device`, `canvas` and `kit`. A call that the browser refuses goes
 *   inside `refused(() => …)`, since nothing validates it in Node.
 * - `advice` is all that the rule must report, in order. `at` names the `// comment` on its line, `message` is a pattern,
 *   and `related` lists its related calls as `[role, comment]`, or `[role, declaration]` for WGSL.
 *   `severity` and `count` default to `warning` and 1.
 * - `missingCapabilities` is what a browser would prove about the refused call, for the run in Node.
 */
import { expect } from 'vitest';

const files = import.meta.glob('../rules/*.js', { eager: true });

export const casesOf = (id) => files[`../rules/${id}.js`];

export const eachCase = ({ valid, invalid }) => [
  ...valid.map((each) => [`says nothing of ${each.name}`, { ...each, advice: [] }]),
  ...invalid.map((each) => [`finds ${each.name}`, each]),
];

export function expectAdvice({ problems, sources }, id, { code, advice }) {
  const lines = code.split('\n');
  const commentAt = ({ location, wgsl }) =>
    wgsl?.text ?? (location?.url.endsWith('/kit.js') ? 'kit' : /\/\/ (.+)$/.exec(lines[location?.line - 1] ?? '')?.[1]);
  const found = problems
    .filter((problem) => problem.advice?.rule === id)
    .map((problem) => ({
      at: commentAt(problem),
      message: problem.message,
      severity: problem.severity,
      count: problem.count,
      related: problem.related.map((other) => [other.role, commentAt(other)]),
    }));
  expect(sources[0].faults).toBeUndefined();
  expect(found).toEqual(
    advice.map(({ message, ...rest }) => ({
      message: expect.stringMatching(message),
      severity: 'warning',
      count: 1,
      related: [],
      ...rest,
    })),
  );
}
