import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { expectProblem, ignore, simulate } from 'webgpu-errors/vitest';
import { badBuffer, getDevice } from '../app/gpu';

const device = await getDevice();
badBuffer(device, 'top-level');
badBuffer(device, 'foreseen');
expectProblem('foreseen');
ignore('of-the-file');
afterAll(() => void badBuffer(device, 'after-all'));

test('the first test is not blamed for the top level', () => void badBuffer(device, 'of-the-file'));

describe('a suite', () => {
  beforeAll(() => void badBuffer(device, 'before-all'));
  test('nor is a test for its beforeAll', () => expect(device).toBeDefined());
});

describe.concurrent('at once', () => {
  test('guilty', async () => {
    await device.queue.onSubmittedWorkDone();
    badBuffer(device, 'concurrent');
  });
  test('innocent', async () => {
    expect(() => simulate('minimum')).toThrow('a concurrent test cannot simulate');
    await device.queue.onSubmittedWorkDone();
  });
});
