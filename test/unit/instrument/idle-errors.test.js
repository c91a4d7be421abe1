import { expect, test } from 'vitest';
import { failureOf } from '../../../src/instrument/model/failure';
import { PageScope } from '../../../src/instrument/model/page-scope';
import { coveredBy } from '../../../src/instrument/problems/mutes';
import { createParts } from './support/parts';

async function setUp() {
  const parts = await createParts();
  return {
    ...parts,
    async hearIdle(message) {
      const failure = failureOf('validation', message, null, parts.device);
      failure.notes.push({ code: 'idle', text: '' });
      parts.problems.recordFailure(failure);
      await parts.model.pending.answersArrived();
    },
    record: (line, message) => parts.fail(parts.call('createBuffer', line), message),
    listen: (listener) => (parts.onCounted = listener),
    all: () => [...parts.store.record.problems.values()],
  };
}

test('an error from while idle becomes the row of its repeat, under the same id', async () => {
  const { hearIdle, record, rows, all } = await setUp();
  await hearIdle('Size 3 of "door" is odd.');
  await hearIdle('Size 5 of "door" is odd.');
  const [{ id }] = all();
  record(10, 'Size 7 of "door" is odd.');
  expect(rows()).toEqual(['10 ×3']);
  expect(all()).toMatchObject([{ id, notes: [{ text: expect.stringContaining('also came while not recording') }] }]);
});

test('listeners hear of that repeat as a first occurrence', async () => {
  const { hearIdle, record, listen } = await setUp();
  await hearIdle('Odd.');
  const counts = [];
  listen((_, { problem }) => counts.push(problem.count));
  record(10, 'Odd.');
  record(10, 'Odd.');
  expect(counts).toEqual([1, 3]);
});

test('a repeat while idle is counted in the recorded row', async () => {
  const { hearIdle, record, rows } = await setUp();
  record(10, 'The "door" is odd.');
  await hearIdle('The "door" is odd.');
  await hearIdle('The "wall" is odd.');
  record(10, 'The "door" is odd.');
  expect(rows()).toEqual(['10 ×3', '? ×1']);
});

test('an error from while idle keeps its row if its words, its label or its being caught differ', async () => {
  const { hearIdle, record, rows, device } = await setUp();
  await hearIdle('The "door1" is odd.');
  record(10, 'The "door1" is even.');
  record(11, 'The "door2" is odd.');
  device.innermostScope = new PageScope(device, 'validation', null, null);
  record(12, 'The "door1" is odd.');
  expect(rows()).toEqual(['? ×1', '10 ×1', '11 ×1', '12 ×1']);
});

test('a label that counts the frames does not keep the rows apart', async () => {
  const { hearIdle, record, rows } = await setUp();
  for (const frame of [1, 2]) await hearIdle(`The "frame ${frame}" is odd.`);
  record(10, 'The "frame 3" is odd.');
  expect(rows()).toEqual(['10 ×3']);
});

test('only one line takes over the count, and none after a clear', async () => {
  const { hearIdle, record, rows, problems, store } = await setUp();
  await hearIdle('Odd.');
  record(10, 'Odd.');
  record(11, 'Odd.');
  expect(rows()).toEqual(['10 ×2', '11 ×1']);
  await hearIdle('Even.');
  problems.forget();
  store.clear();
  record(12, 'Even.');
  expect(rows()).toEqual(['12 ×1']);
});

test('a mute covers its error without a call, but not another message or another line', async () => {
  const { hearIdle, record, all } = await setUp();
  record(10, 'The "door" is odd.');
  record(11, 'The "door" is odd.');
  await hearIdle('The "wall" is odd.');
  await hearIdle('Even.');
  const muted = coveredBy([all()[0].signature]);
  expect(all().map(({ signature }) => muted.has(signature))).toEqual([true, false, true, false]);
});
