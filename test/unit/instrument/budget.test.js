import { describe, expect, test, vi } from 'vitest';
import { MOST_SLOTS } from '../../../src/instrument/model/command-log';
import { createParts } from './support/parts';

// The test runner's console lacks this method of V8's.
vi.hoisted(() => (console.createTask = () => ({ run: (work) => work() })));

/** What a method gets beside the pools after a second in which it was not called. */
const RARE = 16;

async function setUp(settings) {
  const parts = await createParts(settings);
  const { model, clock } = parts;
  const { budget } = model;
  budget.refill(clock.now());

  /** Makes calls as a wrapper does, and gives how many got a stack. */
  function stacks(key, calls, args = []) {
    const method = parts.method(key);
    let taken = 0;
    for (let i = 0; i < calls; i++) {
      method.calls++;
      if (budget.traceCommand(method, args[0])) taken++;
    }
    return taken;
  }

  /** The same for calls that the browser is sure to accept. */
  function routine(key, calls) {
    const method = parts.method(key);
    method.calls += calls;
    return Array.from({ length: calls }).filter(() => budget.trace(method, true)).length;
  }

  /** Runs `frames` frames in one second, and gives the stacks that each method got in the last one. */
  function second(frames, calls) {
    let taken;
    for (let frame = 0; frame < frames; frame++) {
      taken = Object.fromEntries(Object.entries(calls).map(([key, count]) => [key, stacks(key, count)]));
      parts.nextFrame(0);
    }
    clock.advance(1_000);
    budget.refill(clock.now());
    return taken;
  }

  /** Spends the start-up pool on a heavy second. */
  const spend = () => second(60, { draw: 2_000 });
  return { ...parts, budget, stacks, routine, second, spend };
}

describe('the stack budget', () => {
  test.each([
    ['off', [100, 10, 10, 100]],
    ['every', [100, 100, 100, 100]],
  ])('with pausing %s, of 100 stacks at start-up and then on a heavy page, %j have a task', async (pause, expected) => {
    const { budget, method, spend } = await setUp({ pause });
    // `createParts` has put one fixed stack in its place.
    delete budget.traceAnyway;
    const tasks = (key) => Array.from({ length: 100 }).filter(() => budget.traceAnyway(method(key)).task).length;
    const counts = [tasks('draw')];
    for (let seconds = 0; seconds < 2; seconds++) {
      spend();
      counts.push(tasks('draw'));
    }
    expect([...counts, tasks('createSampler')]).toEqual(expected);
  });

  test('gives the first 20,000 per-frame calls a stack, across methods, and then lets the wrappers skip it', async () => {
    const { stacks, method } = await setUp();
    expect([stacks('draw', 15_000), method('draw').overBudget]).toEqual([15_000, false]);
    expect([stacks('setBindGroup', 15_000), method('setBindGroup').overBudget]).toEqual([5_000 + 2 * RARE, true]);
  });

  test('keeps a separate pool for creating resources, which refills by 1,000 a second', async () => {
    const { stacks, spend, second } = await setUp();
    spend();
    expect(stacks('createBuffer', 70_000)).toBe(60_000 + RARE);
    second(1, { draw: 5_000 });
    expect(stacks('createBuffer', 5_000)).toBe(1_000);
  });

  test.each([
    ['a small page', 60, 50, 50],
    ['a page just over 3,000 calls a second', 60, 51, 0],
    ['a page with few but large frames', 5, 501, 0],
    ['a page that makes 300 calls a second in one frame', 1, 300, 300],
  ])('in the long run, %s gets the right number of stacks', async (_, frames, draws, expected) => {
    const { second, spend } = await setUp();
    spend();
    second(frames, { draw: draws });
    for (let i = 0; i < 3; i++) expect(second(frames, { draw: draws })).toEqual({ draw: expected });
  });

  test('on a heavy page, only methods that are called at most four times a frame and can fail keep their stacks', async () => {
    const { second } = await setUp();
    const calls = { draw: 2_000, submit: 4, writeBuffer: 5, createCommandEncoder: 1 };
    second(60, calls);
    expect(second(60, calls)).toEqual({ draw: 0, submit: 4, writeBuffer: 0, createCommandEncoder: 0 });
  });

  test("has no limit with stacks: 'always', or for the method of a breakpoint", async () => {
    expect((await setUp({ stacks: 'always' })).stacks('draw', 21_000)).toBe(21_000);
    const { stacks, method, settings } = await setUp();
    settings.breakpoint = { id: '1', occurrence: { call: method('draw').name } };
    expect([stacks('draw', 21_000), stacks('setBindGroup', 21_000)]).toEqual([21_000, 20_000 + RARE]);
  });

  test('gives two more stacks after a refusal, and 20,000 or four frames after a boost', async () => {
    const { budget, stacks, spend, method } = await setUp();
    spend();
    budget.expectRepeat(method('draw'));
    expect(stacks('draw', 100)).toBe(2);
    budget.boost(10);
    expect(stacks('draw', 30_000)).toBe(20_000);
    budget.boost(6_000);
    expect(stacks('draw', 30_000)).toBe(24_000);
  });

  test('follows a failing method for four frames, or only its calls with the failing first argument', async () => {
    const { budget, stacks, spend, method } = await setUp();
    spend();
    budget.keepTakingStacks(method('draw'), 36);
    expect([stacks('draw', 100, [3]), stacks('draw', 9_000, [36]), method('draw').watchedArgument]).toEqual([
      0,
      8_000,
      null,
    ]);
    const other = await setUp();
    other.spend();
    other.budget.keepTakingStacks(other.method('draw'));
    expect([other.stacks('draw', 9_000, [3]), other.stacks('setBindGroup', 100)]).toEqual([8_000, RARE]);
  });

  test('counts routine calls towards the end of the start-up, although they take no stack', async () => {
    const { routine, stacks, nextFrame } = await setUp();
    expect([routine('writeBuffer', 19_000), stacks('draw', 500)]).toEqual([0, 500]);
    nextFrame(0);
    expect(stacks('draw', 501)).toBe(501);
    nextFrame(0);
    expect(stacks('draw', 500)).toBe(0);
  });

  describe('for resources that are made again and again', () => {
    /** Gives the stacks that createBuffer got in each frame. */
    function frames({ routine, nextFrame }, count, calls) {
      return Array.from({ length: count }, () => {
        const [taken] = Object.entries(calls).map(([key, each]) => routine(key, each));
        nextFrame(0);
        return taken;
      });
    }

    test('ends their stacks soon if they are destroyed too, but not those of a call that is new', async () => {
      const parts = await setUp();
      // Three frames, and then 3,000 stacks for the two methods.
      expect(frames(parts, 9, { createBuffer: 500, destroy: 500 })).toEqual([...Array(6).fill(500), 0, 0, 0]);
      expect(parts.stacks('createBuffer', 10_000)).toBe(10_000);
    });

    test('goes on for longer while they are kept, as by a page that loads its scene', async () => {
      const taken = frames(await setUp(), 32, { createBuffer: 500 });
      expect(taken).toEqual([...Array(30).fill(500), 0, 0]);
    });

    test('does not end for a few of them a frame, or for any number without frames', async () => {
      expect(new Set(frames(await setUp(), 500, { createBuffer: 16, destroy: 16 }))).toEqual(new Set([16]));
      expect((await setUp()).routine('createBuffer', 50_000)).toBe(50_000);
    });
  });

  describe('for a row that waits for its line', () => {
    test('gives a quiet method a stack on every call, until the wait ends', async () => {
      const { budget, second, spend, method } = await setUp();
      const calls = { draw: 2_000, setViewport: 10 };
      spend();
      const stop = budget.waitForLine({ method: method('setViewport'), slot: 900 });
      for (let i = 0; i < 3; i++) expect(second(60, calls)).toEqual({ draw: 0, setViewport: 10 });
      stop();
      expect(second(60, calls)).toEqual({ draw: 0, setViewport: 0 });
    });

    test('gives a busy command stacks only with the same first argument or near the same place', async () => {
      const { budget, stacks, spend, method } = await setUp();
      const draw = method('draw');
      spend();
      budget.waitForLine({ method: draw, firstArgument: 36, slot: 900 });
      const at = (length) => budget.traceCommand(draw, 3, { length: length + 50, stackSlots: 50 }) !== null;
      for (let i = 0; i < 3; i++) {
        expect([stacks('draw', 2_000, [3]), stacks('draw', 5, [36])]).toEqual([0, 5]);
        expect([800, 895, 900, 915, 1_000].map(at)).toEqual([false, true, true, true, false]);
        expect(
          [0, 900, 1_000].map((length) => budget.lineWatch.limitFor({ length: length + 50, stackSlots: 50 })),
        ).toEqual([942, 942, MOST_SLOTS]);
        spend();
      }
    });

    test('gives no more than 1,000 stacks a second, even if all calls look like the failing one', async () => {
      const { budget, stacks, spend, method } = await setUp();
      spend();
      budget.waitForLine({ method: method('draw'), firstArgument: 36, slot: 900 });
      for (let i = 0; i < 3; i++) {
        expect(stacks('draw', 50_000, [36])).toBe(1_000);
        spend();
      }
    });

    test('gives none to a routine call', async () => {
      const { budget, stacks, routine, second, method } = await setUp();
      for (let i = 0; i < 2; i++) second(60, { createView: 500 });
      budget.waitForLine({ method: method('createView') });
      expect([routine('createView', 500), stacks('createView', 5_000)]).toEqual([0, 1_000]);
    });
  });

  test('gives an inspected frame its extra stacks, and guards its writes even when those have run out', async () => {
    const { budget, stacks, spend, method } = await setUp();
    spend();
    budget.beginInspection(30);
    expect([stacks('draw', 100), method('draw').overBudget, budget.guardsWrites]).toEqual([30, true, true]);
    budget.endInspection();
    expect([stacks('draw', 1), budget.guardsWrites]).toEqual([0, false]);
  });
});
