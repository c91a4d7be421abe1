import { Promise, Set } from './platform/builtins';
import { fault } from './platform/faults';
import { allSettled, whenSettled } from './platform/promises';

type Step = () => void | Promise<void>;

const steps: Step[] = [];
let running = false;

async function drain(): Promise<void> {
  running = true;
  while (steps.length > 0) {
    for (const step of steps.splice(0)) {
      try {
        const outcome = step();
        if (outcome) await outcome;
      } catch (error) {
        fault('recording a problem', error);
      }
    }
  }
  running = false;
}

/**
 * Runs steps one after the other. Failures are explained in the order of their verdicts, so that a cause is on
 * record before what follows from it, even when finding it takes a replay. The page never waits for this queue.
 */
export function inOrder(step: Step): void {
  steps.push(step);
  if (!running) void drain();
}

const underWay = new Set<Promise<unknown>>();

/** Makes `report()` wait for an answer that the browser still owes. */
export function expectAnswer(answer: Promise<unknown>): void {
  underWay.add(answer);
  void whenSettled('waiting for an answer', answer, () => underWay.delete(answer));
}

export function answersUnderWay(): Promise<unknown> {
  return allSettled(underWay);
}

export function stepsUnderWay(): Promise<void> {
  return new Promise((resolve) => inOrder(() => resolve()));
}
