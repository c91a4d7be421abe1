import fc from 'fast-check';
import { expect, test } from 'vitest';
import { causeChain, farthestFollower, formatChain, groupByRoot, lookupIn, rootOf } from '../../../src/report/chain';
import { at, cascade, object, problem, report } from './build';

test('a chain leads from the submit to the call that made the first invalid object', () => {
  const recorded = cascade();
  expect(formatChain(causeChain(recorded.problems[2], lookupIn(recorded)))).toEqual([
    'submit failed because command buffer "frame" is invalid (frame.js:90)',
    '← in pass "main", setIndexBuffer was given the invalid buffer "mesh3.indices" (draw.js:7)',
    '← createBuffer failed at mesh.js:41: Usage is 0.',
  ]);
});

test('a method of an invalid object was called on it, and unlabelled objects carry their creation line', () => {
  const recorded = report({
    objects: [
      object('t', 'GPUTexture', '', { created: at('a.js', 1) }),
      object('v', 'GPUTextureView', '', { created: at('a.js', 2) }),
    ],
    problems: [
      problem({ id: '1', call: 'GPUDevice.createTexture' }),
      problem({ id: '2', call: 'GPUTexture.createView', causedBy: '1', invalidObject: 't' }),
      problem({ id: '3', call: 'GPUDevice.createBindGroup', causedBy: '2', invalidObject: 'v' }),
    ],
  });
  expect(formatChain(causeChain(recorded.problems[2], lookupIn(recorded)))).toEqual([
    'createBindGroup failed because TextureView #12, a.js:2, is invalid',
    '← createView was called on the invalid Texture #12, a.js:1',
    '← createTexture failed: Something is wrong.',
  ]);
});

test('followers at any distance fold under their root', () => {
  const recorded = cascade();
  const lookup = lookupIn(recorded);
  const [create, set, submit] = recorded.problems;
  expect([...groupByRoot(recorded.problems, lookup)]).toEqual([[create, [set, submit]]]);
  expect(farthestFollower([set, submit], lookup)).toBe(submit);
});

test('with cycles and dangling causes, every problem still shows exactly once', () => {
  const causes = fc.array(fc.option(fc.nat(12)), { maxLength: 10 });
  fc.assert(
    fc.property(causes, (list) => {
      const problems = list.map((cause, id) => problem({ id: `${id}`, causedBy: cause?.toString() ?? null }));
      const lookup = lookupIn(report({ problems }));
      const shown = [...groupByRoot(problems, lookup)].flat(2);
      expect(shown.map(({ id }) => id).sort()).toEqual(problems.map(({ id }) => id));
      for (const each of problems) expect(causeChain(each, lookup).at(-1).problem).toBe(rootOf(each, lookup));
    }),
    { seed: 1 },
  );
});
