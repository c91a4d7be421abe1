import { expect, test } from 'vitest';
import { reflect } from '../../../src/analysis/wgsl/reflect';
import { offsetOf, quoteDeclaration } from '../../../src/report/declaration';

const kernel = (declarations, body) =>
  reflect(`${declarations} @compute @workgroup_size(2 * 4, 2) fn main() { ${body} }`);

test.each([
  ['_ = u.n >> 2;', ['bits']],
  ['let a = u.n; var b = vec2u(a); b.x &= 1;', ['bits']],
  ['_ = low(u.n);', ['bits']],
  ['_ = (u.n + 1) & 3;', ['arithmetic']],
  ['_ = out[u.n];', ['arithmetic']],
  ['_ = f32(u.n) * 2;', ['arithmetic', 'conversion', 'result']],
  ['_ = min(u.n, 3) < 2;', ['limit']],
  ['out[0] = u.n;', ['result']],
  ['_ = u.other ^ 1;', []],
])('`%s` uses the member as %j', (body, expected) => {
  const { uses } = kernel(
    `struct S { n: u32, other: u32 } @group(0) @binding(0) var<uniform> u: S;
    @group(0) @binding(1) var<storage, read_write> out: array<u32>; fn low(word: u32) -> u32 { return word & 255; }`,
    body,
  );
  expect(Object.keys(uses).filter((use) => uses[use].has('.n'))).toEqual(expected);
});

test.each([
  ['_ = b.list[0];', 'read'],
  ['b.list[arrayLength(&b.list) - 1] = 1;', 'written'],
  ['b.list[b.list[0]] = 1;', 'read written'],
  ['b.list[0] += 1;', 'read written'],
  ['let p = &b.list[0]; *p = 1;', 'read written'],
  ['_ = atomicLoad(&b.count);', 'read'],
  ['atomicStore(&b.count, 1);', 'written'],
  ['atomicAdd(&b.count, 1);', 'read written'],
])('after `%s` the buffer counts as %s', (body, expected) => {
  const declarations =
    'struct B { count: atomic<u32>, list: array<u32> } @group(0) @binding(0) var<storage, read_write> b: B;';
  const [entryPoint] = kernel(declarations, body).entryPoints;
  expect(['read', 'written'].filter((access) => entryPoint[access].size > 0).join(' ')).toBe(expected);
  expect(entryPoint.workgroupSize).toEqual([8, 2, 1]);
});

test.each(['\n', '\r\n', '\r'])('a quoted declaration leads back to its offset, with the line end %j', (end) => {
  const code = ['struct S {', '  a: f32,', '  b: u32,', '}'].join(end);
  const start = code.indexOf('b:');
  const quoted = quoteDeclaration(code, { start, end: start + 6 });
  expect([quoted, offsetOf(code, quoted)]).toEqual([{ text: 'b: u32', line: 3, column: 3 }, start]);
  expect(offsetOf(code, { line: 9, column: 1 })).toBeNull();
});
