import { expect, onTestFinished, test } from 'vitest';
import { interceptCalls, interceptConstructor, Patch } from '../../../src/instrument/platform/patch';

class Counter {
  add(a, b) {
    return a + b;
  }
}

const freshCounter = () => Object.create({ add: Counter.prototype.add });
const double = (native, self, args) => 2 * native(self, args);

test('an intercepted method keeps its name and length, and is replaced where it was defined', () => {
  const counter = freshCounter();
  const undo = interceptCalls(counter, 'add', double);
  expect([counter.add(1, 2), counter.add.name, counter.add.length]).toEqual([6, 'add', 2]);
  expect(Object.hasOwn(counter, 'add')).toBe(false);
  undo();
  expect(counter.add).toBe(Counter.prototype.add);
});

test('one handler wraps a method only once, but another may wrap it too', () => {
  const counter = freshCounter();
  interceptCalls(counter, 'add', double);
  interceptCalls(counter, 'add', double);
  expect(counter.add(1, 2)).toBe(6);
  interceptCalls(counter, 'add', (native, self, args) => native(self, args) + 1);
  expect(counter.add(1, 2)).toBe(7);
});

test('a built-in that the browser lacks is left missing', () => {
  const counter = freshCounter();
  interceptCalls(undefined, 'add', double)();
  interceptCalls(counter, 'subtract', double);
  interceptConstructor('Missing', () => ({}));
  expect(['subtract' in counter, 'Missing' in globalThis]).toEqual([false, false]);
});

test("an intercepted class can be extended, and is still its prototype's constructor", () => {
  globalThis.Counter = Counter;
  onTestFinished(() => delete globalThis.Counter);
  const seen = [];
  const undo = interceptConstructor('Counter', (construct, args) => (seen.push(args), construct(args)));
  class Own extends globalThis.Counter {}
  expect(new Own(1)).toBeInstanceOf(Own);
  expect(seen).toEqual([[1]]);
  expect(Counter.prototype.constructor).toBe(globalThis.Counter);
  undo();
  expect(globalThis.Counter).toBe(Counter);
  expect(Counter.prototype.constructor).toBe(Counter);
});

test("a patch beneath the page's own wrapper stays there, and is not put in twice", () => {
  const owner = { add: Counter.prototype.add };
  const wrap =
    (original, self) =>
    (...args) =>
      original(...args) * (self.active ? 2 : 1);
  const patch = new Patch(owner, 'add', 'value', wrap);
  patch.set(true);
  const ours = owner.add;
  const pages = (owner.add = (...args) => ours(...args));

  patch.set(false);
  expect([owner.add, owner.add(1, 2)]).toEqual([pages, 3]);
  patch.set(true);
  expect([owner.add, owner.add(1, 2)]).toEqual([pages, 6]);

  owner.add = ours;
  patch.set(false);
  expect(owner.add).toBe(Counter.prototype.add);
});
