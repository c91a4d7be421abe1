import { describe, expect, test } from 'vitest';
import { createParts } from './support/parts';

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
      if (budget.traceCommand(method, args)) taken++;
    }
    return taken;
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
  return { ...parts, budget, stacks, second, spend };
}

describe('the stack budget', () => {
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

  test('has no limit for a method while any problem waits for its line', async () => {
    const { budget, stacks, spend, method } = await setUp();
    spend();
    const [first, second] = [budget.waitForLine(method('draw')), budget.waitForLine(method('draw'))];
    first();
    expect(stacks('draw', 500)).toBe(500);
    second();
    expect(stacks('draw', 500)).toBe(0);
  });

  test('in an inspected frame, keeps the wrappers off their shortcuts even when its stacks have run out', async () => {
    const { budget, stacks, spend, method } = await setUp();
    spend();
    budget.beginInspection(30);
    expect([stacks('draw', 100), method('draw').overBudget]).toEqual([30, false]);
    budget.endInspection();
    expect([stacks('draw', 1), method('draw').overBudget]).toEqual([0, true]);
  });
});
