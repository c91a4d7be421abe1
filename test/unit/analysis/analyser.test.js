import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Analyser } from '../../../src/analysis';
import { reflect } from '../../../src/analysis/wgsl/reflect';
import { SourceMapper } from '../../../src/report/source-maps';
import { object, problem, report } from '../report/build';

const CODE = '@group(0) @binding(0) var<uniform> time: f32; @compute @workgroup_size(1) fn main() { _ = time; }';
const valid = (id, type, descriptor) =>
  object(id, type, '', { descriptor, state: 'valid', createdBy: 'GPUDevice.create' });

/** A pipeline whose layout has these entries. */
async function explanationFor({ entries = [], code = CODE, shader, descriptor, ...fields }) {
  const value = descriptor ?? { layout: { $object: 'layout' }, compute: { module: { $object: 'module' } } };
  const given = report({
    problems: [
      problem({
        call: 'GPUDevice.createComputePipeline',
        message: 'Binding 0',
        args: [{ name: 'descriptor', value }],
        ...fields,
      }),
    ],
    objects: [
      valid('module', 'GPUShaderModule', {}),
      valid('layout', 'GPUPipelineLayout', { bindGroupLayouts: [{ $object: 'group' }] }),
      valid('group', 'GPUBindGroupLayout', { entries }),
    ],
    shaders: [{ id: 'module', code, messages: [], stack: [], created: null, truncated: false, ...shader }],
  });
  const analyser = new Analyser(new SourceMapper(() => Promise.reject(new Error('HTTP 404'))));
  const [{ explanation, notes }] = (await analyser.analyseReport(given)).problems;
  expect(notes).toEqual([]);
  return explanation;
}

test('a mismatch explains an error', async () => {
  expect(await explanationFor({})).toMatch(/time: f32`, but the bindings of BindGroupLayout #12 are none\.$/);
});

test.each([
  ['the list of entries was cut', { entries: [{ $text: '… 9 more' }] }],
  ['the shader was cut', { shader: { truncated: true } }],
  ['the shader is not understood', { code: `${CODE} some future syntax` }],
  ['a binding number cannot be worked out', { code: CODE.replace('binding(0)', 'binding(future())') }],
  ["the browser's message has none of the values", { message: 'Something else, 7.' }],
  ['the error only follows from another', { causedBy: 'other' }],
  ['the call threw', { kind: 'exception' }],
])('nothing is said where %s', async (_, fields) => {
  expect(await explanationFor(fields)).toBeUndefined();
});

test('a fault in the analysis costs only the explanation, and is noted', async () => {
  const given = problem({ compilation: { shader: 'module', messages: [] } });
  const broken = { shader: () => JSON.parse('') };
  const explained = await new Analyser(new SourceMapper(fetch)).explain(given, broken);
  expect(explained).toEqual({ ...given, notes: [{ code: 'fault', text: expect.stringContaining('SyntaxError') }] });
});

test('an array whose count cannot be worked out is not taken for one without a count', () => {
  const kindOf = (type) =>
    reflect(`alias Open = array<f32>; @group(0) @binding(0) var<storage> a: ${type};`).bindings[0].resource.data.kind;
  expect(['array<f32>', 'Open', 'array<f32, future()>'].map(kindOf)).toEqual(['array', 'array', 'unknown']);
});

test('no forged descriptor makes the analysis throw', async () => {
  const key = fc.constantFrom(
    'layout',
    'compute',
    'vertex',
    'fragment',
    'module',
    'entryPoint',
    'constants',
    'buffers',
    'targets',
    'entries',
    'binding',
    'visibility',
    'buffer',
    'resource',
  );
  const { value } = fc.letrec((self) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        null,
        0,
        'auto',
        { $text: 'COMPUTE' },
        { $object: 'module' },
        { $object: 'layout' },
        { $object: 'group' },
        { $object: 'gone' },
      ),
      fc.array(self('value'), { maxLength: 2 }),
      fc.dictionary(key, self('value'), { maxKeys: 4 }),
    ),
  }));
  const call = fc.constantFrom('GPUDevice.createComputePipeline', 'GPUDevice.createBindGroup');
  const forged = fc.record({ call, entries: value, descriptor: fc.option(value, { nil: undefined, freq: 2 }) });
  const property = fc.asyncProperty(forged, async (fields) => {
    expect(['string', 'undefined']).toContain(typeof (await explanationFor(fields)));
  });
  await fc.assert(property, { seed: 14, numRuns: 300 });
});
