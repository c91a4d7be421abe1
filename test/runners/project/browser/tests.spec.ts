import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { watch } from 'webgpu-errors';
import { clear, configure, expectProblem, ignore, report, simulate } from 'webgpu-errors/vitest';
import { allocate, badBuffer, getDevice, inScope } from '../app/gpu';

let device: GPUDevice;
beforeAll(async () => void (device = await getDevice()));

test('a clean test that destroys a device passes', async () => (await getDevice()).destroy());

test.each(['one', 'two'])('the same mistake, %s', (label) => void badBuffer(device, `same-${label}`));

test('the next test has none of those', async () => expect((await report()).problems).toEqual([]));

test('a rejection that comes after the test', () => {
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
  device.createComputePipelineAsync({ layout: 'auto', compute: { module, entryPoint: 'late' } }).catch(() => {});
});

test('a shader that does not compile', () => {
  device.createShaderModule({
    code: `@compute @workgroup_size(1)
      fn main() { let height = horizon; }`,
  });
});

let invalid: GPUBuffer;
test('an expected problem passes', () => {
  invalid = badBuffer(device, 'made-earlier');
  expectProblem(/made-earlier/);
});

test('an object that an earlier test left invalid', () => device.queue.writeBuffer(invalid, 0, new Uint32Array(1)));

test('an expected problem that does not come', () => expectProblem('never'));

test('problems that are ignored, allowed or cleared pass', async () => {
  badBuffer(device, 'cleared');
  await clear();
  ignore('known.*');
  configure({ allowCaught: true });
  badBuffer(device, 'known.bug');
  expect(await inScope(device, 'validation', () => badBuffer(device, 'allowed'))).toBe(true);
});

test('what the test before ignored and allowed', async () => {
  badBuffer(device, 'known.bug');
  await inScope(device, 'validation', () => badBuffer(device, 'allowed'));
});

test('an error that a watcher of the test has cleared', async () => {
  const watcher = watch();
  badBuffer(device, 'watched');
  watcher.clear();
  watcher.stop();
});

describe('with fake timers and no fetch', () => {
  afterEach(() => void badBuffer(device, 'after-each'));
  test('an error in afterEach', () => {
    vi.useFakeTimers();
    vi.stubGlobal('fetch', undefined);
  });
});

let tries = 0;
test('a retry that is clean passes', { retry: 1 }, () => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  if (tries++ === 0) badBuffer(device, 'first-try');
});

test('the retry has happened', () => expect(tries).toBe(2));

test.each(['some', 'more'])('%s devices, which together fill the record', async () => {
  for (let made = 0; made < 110; made++) (await getDevice()).destroy();
});

test('a scope is still known after all those devices', async () => {
  configure({ allowCaught: true });
  for (const each of [await getDevice(), device]) await inScope(each, 'validation', () => badBuffer(each, 'caught'));
  expect((await report()).devices).toHaveLength(2);
});

test('a simulated error that a scope catches passes', async () => {
  simulate('out-of-memory=4KB');
  expect(await allocate(device)).toBe(true);
});

test('the simulation has ended', async () => expect(await allocate(device)).toBe(false));

test('a simulated loss that nothing deals with', async () => {
  const own = await getDevice();
  simulate('device-lost');
  expect((await own.lost).reason).toBe('unknown');
});

test('a fault of the recorder', async () => {
  const own = await getDevice();
  const { flatMap } = Array.prototype;
  ignore('createBuffer');
  Array.prototype.flatMap = () => {
    throw new Error('boom');
  };
  await inScope(own, 'validation', () => badBuffer(own, 'fault'));
  Array.prototype.flatMap = flatMap;
});

test('the test after a fault passes', async () => expect((await report()).sources[0]).not.toHaveProperty('faults'));
