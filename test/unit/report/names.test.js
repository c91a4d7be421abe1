import { expect, test } from 'vitest';
import { clip } from '../../../src/report/clip';
import { indexById } from '../../../src/report/collections';
import { callParts, formatCall, formatValue, leadLocation, nameObject, shortLocation } from '../../../src/report/names';
import { at, object } from './build';

const find = indexById([
  object('a', 'GPUBuffer', 'mesh3.indices'),
  object('b', 'GPUBuffer', '', { created: at('src/mesh.js?t=1', 41) }),
  object('c', 'GPUBindGroupLayout', 'two\nlines'),
]);

test('an object is named by its label, or else by its number and creation line', () => {
  expect(['a', 'b', 'c', 'missing'].map((id) => nameObject(find(id)))).toEqual([
    'buffer "mesh3.indices"',
    'Buffer #12, mesh.js:41',
    'bind group layout "two\\nlines"',
    'an unknown object',
  ]);
});

test('a value reads as JavaScript, with flags bare and objects by name', () => {
  const value = { usage: { $text: 'INDEX | COPY_DST' }, size: [1, null], 'a-b': {}, buffer: { $object: 'b' } };
  expect(formatValue(value, find)).toBe('{ usage: INDEX | COPY_DST, size: [1, null], "a-b": {}, buffer: Buffer #12 }');
});

test('a call shows its arguments, and tells which parts name objects', () => {
  const args = [{ value: { $object: 'a' } }, { value: 'uint16' }];
  const call = 'GPURenderPassEncoder.setIndexBuffer';
  expect(formatCall(call, args, find)).toBe('setIndexBuffer(buffer "mesh3.indices", "uint16")');
  expect(callParts(call, args, find).flatMap((part) => part.object ?? [])).toEqual(['a']);
});

test('huge and deeply nested values are cut', () => {
  let deep = 1;
  for (let i = 0; i < 100_000; i++) deep = [deep];
  expect(formatValue([deep, 'x'.repeat(1e6)], find).length).toBeLessThan(300);
  expect(clip('a😀b', 3)).toBe('a…');
});

test.each([
  ['http://127.0.0.1:8080/', '127.0.0.1:8080:3'],
  ['https://app.test/a%20b.js?v=x/y#z', 'a b.js:3'],
  ['https://app.test/100%.js', '100%.js:3'],
  ['data:text/javascript,a/b', 'data:…:3'],
])('%s is shortened to %s', (url, expected) => {
  expect(shortLocation({ url, line: 3, column: 1 })).toBe(expected);
});

test("the lead is the user's first frame, or the call itself when all are an engine's", () => {
  const engine = [at('node_modules/.vite/deps/three.js', 1), at('vendor.js', 2, 1, { ignored: true })];
  const own = at('main.js?from=/node_modules/', 3);
  expect(leadLocation({ location: engine[0], stack: [...engine, own] })).toBe(own);
  expect(leadLocation({ location: engine[0], stack: engine })).toBe(engine[0]);
});
