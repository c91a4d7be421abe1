import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseStack } from '../../../src/instrument/platform/parse-stack';
import { Stack } from '../../../src/instrument/platform/trace';
import { LIMITS, STACK_FRAMES } from '../../../src/report/limits';

test("V8's frames are read, and its asynchronous parents set apart", () => {
  const text = [
    'Error',
    '    at new Mesh (http://h/a (copy).js?t=1:41:7)',
    '    at Array.forEach (<anonymous>)',
    '    at eval (eval at run (http://h/b.js:1:2), <anonymous>:3:4)',
    '    at m.wasm.draw (http://h/m.wasm:wasm-function[12]:0x1f)',
    '    at http://h/node_modules/@scope/c.js:5:6',
    '    at async main (http://h/d.js:7:8)',
  ].join('\n');
  expect(parseStack(text)).toEqual({
    synchronous: 4,
    frames: [
      { url: 'http://h/a (copy).js?t=1', line: 41, column: 7, function: 'new Mesh' },
      { url: '<anonymous>', line: 3, column: 4, function: 'eval' },
      { url: 'http://h/m.wasm', line: 1, column: 32, function: 'm.wasm.draw' },
      { url: 'http://h/node_modules/@scope/c.js', line: 5, column: 6 },
      { url: 'http://h/d.js', line: 7, column: 8, function: 'main', async: 'awaiting' },
    ],
  });
});

test("Firefox's frames are read, and its asynchronous parents set apart", () => {
  const text = [
    'draw@http://h/node_modules/@scope/c.js:5:6',
    '@http://h/m.wasm:wasm-function[1]:0x2b',
    'FrameRequestCallback*loop@http://h/a.js:1:2',
    'node_modules/@scope/init.js/<@http://h/a.js:3:4',
    '',
  ].join('\n');
  expect(parseStack(text)).toEqual({
    synchronous: 2,
    frames: [
      { url: 'http://h/node_modules/@scope/c.js', line: 5, column: 6, function: 'draw' },
      { url: 'http://h/m.wasm', line: 1, column: 44 },
      { url: 'http://h/a.js', line: 1, column: 2, function: 'loop', async: 'scheduled' },
      { url: 'http://h/a.js', line: 3, column: 4, function: 'node_modules/@scope/init.js/<', async: 'scheduled' },
    ],
  });
});

test('in Firefox a caller awaits only until a callback comes between', () => {
  const text = ['a@h:1:1', 'async*b@h:2:1', 'c@h:3:1', 'setTimeout handler*d@h:4:1', 'async*e@h:5:1'].join('\n');
  const kinds = parseStack(text).frames.map((frame) => frame.async);
  expect(kinds).toEqual([undefined, 'awaiting', 'awaiting', 'scheduled', 'scheduled']);
});

test('any frame survives being written in either format', () => {
  const frame = fc.record(
    {
      function: fc.stringMatching(/^[\w$.<>]{1,20}$/),
      url: fc.webUrl(),
      line: fc.integer({ min: 1, max: 1e8 }),
      column: fc.integer({ min: 1, max: 1e8 }),
    },
    { noNullPrototype: true },
  );
  const property = fc.property(frame, (given) => {
    const place = `${given.url}:${given.line}:${given.column}`;
    expect(parseStack(`    at ${given.function} (${place})`).frames).toEqual([given]);
    expect(parseStack(`${given.function}@${place}`).frames).toEqual([given]);
  });
  fc.assert(property, { seed: 1 });
});

test('any text gives bounded frames with positive positions', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(
      '\n',
      '\n    at ',
      'async ',
      ' (',
      ')',
      '@',
      '*',
      ':0',
      ':12',
      'eval at ',
      ':wasm-function[1]:0xf',
      'x'.repeat(5000),
    ),
  );
  const property = fc.property(fc.array(piece, { maxLength: 400, size: 'max' }), (pieces) => {
    const { frames, synchronous } = parseStack(pieces.join(''));
    expect(synchronous).toBeLessThanOrEqual(frames.length);
    expect(frames.length).toBeLessThanOrEqual(STACK_FRAMES);
    expect(frames.filter(({ url, line, column }) => !(url.length <= LIMITS.url && line >= 1 && column >= 1))).toEqual(
      [],
    );
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('the signature of a deep stack is that of the 40 frames which were captured when mutes were first stored', () => {
  const lines = Array.from({ length: 90 }, (_, at) =>
    at % 3 === 2 ? '    at Array.forEach (<anonymous>)' : `    at f (http://h/a.js:${at + 1}:1)`,
  );
  const stackOf = (count) => new Stack(['Error', ...lines.slice(0, count)].join('\n'));
  expect(stackOf(90).signature).toBe(stackOf(40).key);
  expect(stackOf(90).key).not.toBe(stackOf(40).key);
});
