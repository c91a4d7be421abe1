import { afterAll, expect, test, vi } from 'vitest';
import { create, globals } from 'webgpu';
import { expectProblem, report } from 'webgpu-errors/vitest';
import { badBuffer, inScope } from '../app/gpu';

Object.assign(globalThis, globals);
const gpu = create([]);
vi.stubGlobal('navigator', { gpu });
const device = await (await gpu.requestAdapter())!.requestDevice();
afterAll(() => device.destroy());

test('an error with Dawn', () => inScope(device, 'validation', () => badBuffer(device, 'dawn')));

test('an expected problem with Dawn passes', async () => {
  expect((await report()).problems).toEqual([]);
  expectProblem('foreseen');
  await inScope(device, 'validation', () => badBuffer(device, 'foreseen'));
});
