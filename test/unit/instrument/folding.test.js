import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PageScope } from '../../../src/instrument/model/page-scope';
import { createParts } from './support/parts';

async function setUp() {
  const parts = await createParts();
  const buffer = parts.call('createBuffer', 1, [{ size: 16, usage: 8 }]).result;
  /** A refused writeBuffer at `line`, or without a stack if that is null. */
  const write = (line, offset = 0, message = undefined) =>
    parts.fail(parts.call('writeBuffer', line, [buffer, offset]), message);
  return { ...parts, write };
}

describe('failures with stacks', () => {
  test('share a row when only labels and numbers differ', async () => {
    const { write, rows } = await setUp();
    write(10, 4, 'Offset 4 is outside "door".');
    write(10, 260, 'Offset 260 is outside "wall".');
    expect(rows()).toEqual(['10 ×2']);
  });

  test('get a row each when the line, a caller, the message or the scope differs', async () => {
    const { write, rows, device } = await setUp();
    write([10, 20]);
    write([11, 20]);
    write([10, 21]);
    write([10, 20], 0, 'Another reason.');
    device.innermostScope = new PageScope(device, 'validation', null, null);
    write([10, 20]);
    expect(rows()).toEqual(['10 ×1', '11 ×1', '10 ×1', '10 ×1', '10 ×1']);
  });

  test("share a row when one stack is the top of the other, as a loop's is after an await", async () => {
    const { write, rows } = await setUp();
    write([10, 20, 30]);
    write([10, 20]);
    expect(rows()).toEqual(['10 ×2']);
  });

  test('get a row for each line that destroyed their buffer', async () => {
    const { call, fail, rows, store } = await setUp();
    for (const destroyedAt of [5, 6, 6]) {
      const buffer = call('createBuffer', 1).result;
      call('destroy', destroyedAt, [], buffer);
      fail(call('writeBuffer', 10, [buffer]));
    }
    expect(rows()).toEqual(['10 ×1', '10 ×2']);
    expect([...store.record.problems.values()].map(({ related }) => related[0].location.line)).toEqual([5, 6]);
  });

  test('follow from the failure that made their object invalid, which comes back after a clear', async () => {
    const { call, fail, rows, problems, store } = await setUp();
    const invalid = fail(call('createBuffer', 2)).call.result;
    fail(call('writeBuffer', 10, [invalid]));
    expect(rows()).toEqual(['2 ×1', '10 ×1 ← 2']);
    problems.forget();
    store.clear();
    fail(call('writeBuffer', 10, [invalid]));
    expect(rows()).toEqual(['2 ×1', '10 ×1 ← 2']);
  });
});

describe('a failure without a stack', () => {
  test('is held until a repeat brings its line', async () => {
    const { write, rows, nextFrame } = await setUp();
    write(null);
    expect(rows()).toEqual([]);
    nextFrame();
    write(10);
    expect(rows()).toEqual(['10 ×2']);
  });

  test('is held for 250 ms and four frames, or for 1.5 s without frames', async () => {
    const drawing = await setUp();
    drawing.write(null);
    for (let frame = 0; frame < 3; frame++) drawing.nextFrame(100);
    expect(drawing.rows()).toEqual([]);
    drawing.nextFrame(125);
    expect(drawing.rows()).toEqual(['? ×1']);

    const still = await setUp();
    still.write(null);
    still.clock.advance(1_499);
    expect(still.rows()).toEqual([]);
    still.clock.advance(1);
    expect(still.rows()).toEqual(['? ×1']);
  });

  test('joins at once a row that had the same call in the last three frames, and is held after that', async () => {
    const { write, rows, nextFrame } = await setUp();
    write(10);
    for (let frame = 0; frame < 3; frame++) nextFrame();
    write(null);
    expect(rows()).toEqual(['10 ×2']);
    for (let frame = 0; frame < 4; frame++) nextFrame();
    write(null);
    expect(rows()).toEqual(['10 ×2']);
  });

  test.each([
    ['other arguments', ({ write }) => write(null, 64)],
    ['another position in its frame', ({ write, call }) => (call('writeBuffer', null), write(null))],
  ])('never takes the line of a look-alike with %s', async (_, failAgain) => {
    const parts = await setUp();
    parts.write(10);
    parts.nextFrame();
    failAgain(parts);
    parts.problems.releaseHeld();
    expect(parts.rows()).toEqual(['10 ×1', '? ×1']);
  });

  test('is recognised in each round of a loop that awaits within one task', async () => {
    const { write, rows, model, clock } = await setUp();
    for (const line of [10, null, null, null, null, null]) {
      write(line);
      model.frames.noteSubmit();
      clock.runMicrotasks();
    }
    expect([rows(), model.frames.current]).toEqual([['10 ×6'], 1]);
  });

  test('joins a row whose failures have just been seen to vary in the same way', async () => {
    const { write, rows, nextFrame, problems } = await setUp();
    for (const [line, offset] of [
      [10, 4],
      [10, 8],
      [null, 12],
    ]) {
      write(line, offset);
      nextFrame();
    }
    problems.releaseHeld();
    expect(rows()).toEqual(['10 ×3']);
  });

  test('does not join such a row if it also differs in a way that the row has not shown', async () => {
    const { write, call, rows, nextFrame, problems } = await setUp();
    for (const offset of [4, 8]) {
      write(10, offset);
      nextFrame();
    }
    call('writeBuffer', null);
    write(null, 12);
    problems.releaseHeld();
    expect(rows()).toEqual(['10 ×2', '? ×1']);
  });

  test('has its method take stacks until its row gets a line', async () => {
    const { write, rows, problems, nextFrame, model, method } = await setUp();
    const stacksIn = (calls) =>
      Array.from({ length: calls }, () => model.budget.trace(method('writeBuffer'))).filter(Boolean).length;
    write(null);
    problems.releaseHeld();
    expect(stacksIn(21_000)).toBe(21_000);
    nextFrame();
    write(10);
    expect(rows()).toEqual(['10 ×2']);
    expect(stacksIn(21_000)).toBeLessThan(21_000);
  });

  test('shares one row, which says so, with more than four different ones', async () => {
    for (const [count, expected] of [
      [4, Array(4).fill('? ×1')],
      [5, ['? ×5']],
    ]) {
      const { write, rows, problems, store } = await setUp();
      for (let i = 0; i < count; i++) write(null, 4 * i);
      problems.releaseHeld();
      expect(rows()).toEqual(expected);
      const [{ notes }] = store.record.problems.values();
      expect(notes.some(({ text }) => text.includes('more than one line'))).toBe(count === 5);
    }
  });

  test('holds back what follows from it', async () => {
    const { call, fail, rows, problems } = await setUp();
    fail(call('writeBuffer', 10, [fail(call('createBuffer', null)).call.result]));
    expect(rows()).toEqual([]);
    problems.releaseHeld();
    expect(rows()).toEqual(['? ×1', '10 ×1 ← ?']);
  });
});

test('whichever failures lack a stack, none is lost, and no line counts more than it had', async () => {
  const frame = fc.array(fc.record({ fails: fc.boolean(), hasStack: fc.boolean() }), { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(fc.array(frame, { maxLength: 20 }), async (frames) => {
    const { write, call, nextFrame, problems, store } = await setUp();
    const failures = [0, 0, 0];
    for (const calls of frames) {
      for (const [index, { fails, hasStack }] of calls.entries()) {
        if (fails) write(hasStack ? 10 + index : null);
        else call('writeBuffer', null);
        failures[index] += Number(fails);
      }
      nextFrame(100);
    }
    problems.releaseHeld();
    const rows = [...store.record.problems.values()];
    const total = (list) => list.reduce((sum, { count }) => sum + count, 0);
    expect(total(rows)).toBe(failures[0] + failures[1] + failures[2]);
    for (const [index, count] of failures.entries()) {
      expect(total(rows.filter(({ location }) => location?.line === 10 + index))).toBeLessThanOrEqual(count);
    }
  });
  await fc.assert(property, { seed: 20261224, numRuns: 100 });
});
