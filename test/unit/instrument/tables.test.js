import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { idlTables, TABLES_PATH } from '../../../scripts/idl-tables';
import { nearMisses } from '../../../src/instrument/rules/unknown-member';
import { dictionaries, parameters } from '../../../src/instrument/spec/tables.generated';
import { methodTable } from '../../../src/instrument/spec/methods';

test('the generated tables are those of the installed IDL', async () => {
  expect(readFileSync(TABLES_PATH, 'utf8')).toBe(await idlTables());
});

test('every method of the IDL has a row in the method table', () => {
  const names = (table) =>
    Object.entries(table)
      .flatMap(([type, methods]) => Object.keys(methods).map((key) => `${type}.${key}`))
      .sort();
  expect(names(methodTable())).toEqual(names(parameters()));
});

test.each([
  ['GPURenderPassDescriptor', 'depthStencil', 'depthStencilAttachment'],
  ['GPURenderPassDescriptor', 'colorAttachment', 'colorAttachments'],
  ['GPURenderPipelineDescriptor', 'depthStencilState', 'depthStencil'],
  ['GPURenderPipelineDescriptor', 'multiSample', 'multisample'],
  ['GPURenderPassColorAttachment', 'clearColor', 'clearValue'],
  ['GPUDeviceDescriptor', 'features', 'requiredFeatures'],
  ['GPUDeviceDescriptor', 'required_limits', 'requiredLimits'],
  ['GPUTextureDescriptor', 'mipLevels', 'mipLevelCount'],
  ['GPUTextureDescriptor', 'lable', 'label'],
  ['GPUProgrammableStage', 'entrypoint', 'entryPoint'],
  ['GPUBufferDescriptor', 'mappedAtCreaton', 'mappedAtCreation'],
  ['GPUBufferDescriptor', 'id', undefined],
  ['GPUBufferDescriptor', '_size', undefined],
  ['GPUBufferDescriptor', 'labelPrefix', undefined],
  ['GPUTextureDescriptor', 'name', undefined],
  ['GPUSamplerDescriptor', 'type', undefined],
])('in %s, %s is a near miss of %s', (dictionary, key, meant) => {
  expect(nearMisses(key, Object.keys(dictionaries()[dictionary]))[0]).toBe(meant);
});
