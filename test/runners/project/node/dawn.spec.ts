import { afterAll, expect, test } from 'vitest';
import { create, globals } from 'webgpu';
import { expectProblem, report } from 'webgpu-errors/vitest';
import { badBuffer } from '../app/gpu';

Object.assign(globalThis, globals);
const gpu = create([]);
const device = await (await gpu.requestAdapter())!.requestDevice();
afterAll(() => device.destroy());

test('an error with Dawn', () => void badBuffer(device, 'dawn'));

test('an expected problem with Dawn passes', async () => {
  expect((await report()).problems).toEqual([]);
  expectProblem('foreseen');
  badBuffer(device, 'foreseen');
});
