import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withNeededSteps } from '../../../src/protocol/recipe-steps';
import { readRecipe } from '../../../src/rebuild/read-recipe';
import { toHtml } from '../../../src/rebuild/reproduction';
import { quote } from '../../../src/rebuild/write-script';

const members = (object) => ({ type: 'members', members: Object.entries(object) });
const DEVICE = [
  { id: 0, call: 'GPU.requestAdapter', args: [] },
  { id: 1, call: 'GPUAdapter.requestDevice', on: 0, args: [] },
];
const endingIn = (step) => ({
  steps: [...DEVICE, { id: 2, call: 'GPUDevice.createBuffer', on: 1, args: [], ...step }],
  failing: 2,
});

const pieces = [
  '</script>',
  '</SCRIPT ',
  '<!--',
  '-->',
  '<script',
  '`',
  '${',
  '$',
  '{',
  '\\',
  "'",
  '"',
  '\n',
  '\r',
  '\0',
  '\u2028',
  '\ud800',
  '😀',
  'a',
  '__proto__',
];
const awkward = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));

describe('a recipe from the page', () => {
  test.each([
    ['a method that is none', { call: 'GPUDevice.constructor' }, /steps\[2\]\.call: expected a WebGPU method/],
    ['code for a method', { call: 'GPUDevice.createBuffer();alert' }, /expected a WebGPU method/],
    ['code for a literal', { args: [{ type: 'literal', text: 'alert(1)' }] }, /steps\[2\]\.args\[0\]\.text/],
    ['code for a typed array', { args: [{ type: 'data', name: 'Function', length: 1 }] }, /expected a typed array/],
    [
      'code for an offset',
      { args: [{ type: 'data', name: 'Uint32Array', length: 1, values: ['f()'] }] },
      /values\[0\]/,
    ],
    ['an object that is made later', { args: [{ type: 'result', step: 2 }] }, /step 2 is out of order/],
    ['an id that is taken', { id: 1 }, /step 1 is out of order/],
    ['no failing step', { id: 3 }, /lacks the failing step/],
  ])('is refused with %s', (_, step, reason) => {
    expect(() => readRecipe(JSON.stringify(endingIn(step)))).toThrow(reason);
  });

  test.each([
    '',
    '{"steps":',
    JSON.stringify(endingIn({ args: ['deep'] })).replace('"deep"', '['.repeat(1e5) + ']'.repeat(1e5)),
  ])('is refused if it cannot be read (%#)', (text) =>
    expect(() => readRecipe(text)).toThrow(/description of it is damaged/),
  );

  test('keeps what its failing step uses, and what goes with that unless it is left out', () => {
    const encoder = { id: 2, call: 'GPUDevice.createCommandEncoder', on: 1, args: [] };
    const buffer = (id) => ({ id, call: 'GPUDevice.createBuffer', on: 1, args: [] });
    const clear = (id, step, more) => ({
      id,
      call: 'GPUCommandEncoder.clearBuffer',
      on: 2,
      with: 2,
      args: [{ type: 'result', step }],
      ...more,
    });
    const destroy = (id, on) => ({ id, call: 'GPUBuffer.destroy', on, with: on, args: [] });
    const finish = { id: 9, call: 'GPUCommandEncoder.finish', on: 2, args: [] };
    const steps = [
      ...DEVICE,
      encoder,
      buffer(3),
      buffer(4),
      clear(5, 3, { optional: true }),
      clear(6, 4),
      destroy(7, 3),
      destroy(8, 4),
      finish,
    ];
    const kept = withNeededSteps({ steps, failing: 9 }, ({ optional }) => optional).steps;
    expect(kept.map(({ id }) => id)).toEqual([0, 1, 2, 4, 6, 8, 9]);
  });
});

describe('a reproduction', () => {
  test('writes any text as a string that reads back the same, and that no script element ends at', () => {
    const holds = (text) => {
      expect(runInNewContext(quote(text))).toBe(text);
      expect(quote(text)).not.toMatch(/<\/|<!--|<script|\r|\0/i);
    };
    fc.assert(fc.property(awkward, holds), { seed: 15, numRuns: 200 });
  });

  test('passes any label and any member on as they are, and keeps a message out of its markup', async () => {
    const holds = async (label, key, message) => {
      const html = toHtml(endingIn({ args: [members({ label, constants: members({ [key]: 1 }) })] }), message);
      expect(html.match(/<\/?script/gi)).toHaveLength(4);
      expect(/<pre id="original">([^]*?)<\/pre>/.exec(html)[1]).not.toMatch(/[<>]/);
      const given = [];
      const device = {
        createBuffer: (descriptor) => given.push(descriptor.label, Object.keys(descriptor.constants)[0]),
        addEventListener() {},
        lost: new Promise(() => {}),
        queue: { onSubmittedWorkDone() {} },
      };
      const navigator = { gpu: { requestAdapter: () => ({ requestDevice: () => device }) } };
      await runInNewContext(`(async () => {${/<script type="module">([^]*)<\/script>/.exec(html)[1]}})()`, {
        navigator,
      });
      expect(given).toEqual([label, key]);
    };
    await fc.assert(fc.asyncProperty(awkward, awkward, awkward, holds), { seed: 15, numRuns: 60 });
  });
});
