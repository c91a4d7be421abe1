import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { idlTables, TABLES_PATH } from '../../scripts/idl-tables';
import { Demands } from '../../src/instrument/advice/demands';
import { scanWgsl } from '../../src/instrument/advice/scan-wgsl';
import { nearMisses } from '../../src/instrument/advice/unknown-member';
import { dictionaries, parameters } from '../../src/instrument/idl/tables.generated';
import { methodTable } from '../../src/instrument/methods';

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

test('the limits and features that a shader needs are read from its text', () => {
  const demands = new Demands();
  const code = `enable f16; // enable subgroups;
    const TILE = 32u; override ROWS: u32 = 1;
    var<workgroup> tile: array<array<vec3f, TILE>, TILE * 2>;
    @group(4) @binding(0) var<storage> a: f32;
    @compute @workgroup_size(TILE, ROWS) fn main() {}`;
  scanWgsl(demands, code, { constants: { ROWS: 16 }, bindings: true });
  expect(demands.features).toEqual(['shader-f16']);
  expect(demands.limits).toEqual({
    maxComputeWorkgroupSizeX: 32,
    maxComputeWorkgroupSizeY: 16,
    maxComputeInvocationsPerWorkgroup: 512,
    maxComputeWorkgroupStorageSize: 32768,
    maxStorageBuffersPerShaderStage: 1,
    maxBindGroups: 5,
  });
});
