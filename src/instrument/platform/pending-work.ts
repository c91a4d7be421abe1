import { Promise, Set } from './builtins';
import { fault } from './faults';
import { allSettled, whenSettled } from './promises';

type Step = () => void | Promise<void>;

/** The work that the recorder has begun and not finished. `report()` waits for it; the page never does. */
export class PendingWork {
  private readonly steps: Step[] = [];
  private running = false;
  /** For each answer that is owed: those who wait for it. */
  private readonly answers = new Set<(() => void)[]>();

  /**
   * Runs steps one after the other. Failures are recorded this way, in the order of their verdicts, so that a cause is
   * recorded before what follows from it even when finding the cause takes a replay.
   */
  inOrder(step: Step): void {
    this.steps.push(step);
    if (!this.running) void this.runSteps();
  }

  /** Resolves once the steps given so far have run. */
  stepsDone(): Promise<void> {
    return new Promise((resolve) => this.inOrder(() => resolve()));
  }

  /** Notes an answer that the browser still owes. */
  expect(answer: Promise<unknown>): void {
    void whenSettled('waiting for an answer', answer, this.expectCall());
  }

  /** The same without a promise: the answer has come when the function that this gives is called. */
  expectCall(): () => void {
    const waiting: (() => void)[] = [];
    this.answers.add(waiting);
    return () => {
      this.answers.delete(waiting);
      for (const resolve of waiting) resolve();
    };
  }

  /** Resolves once the answers expected so far have come. */
  answersArrived(): Promise<void> {
    return allSettled([...this.answers].map((waiting) => new Promise<void>((resolve) => waiting.push(resolve))));
  }

  private async runSteps(): Promise<void> {
    this.running = true;
    while (this.steps.length > 0) {
      for (const step of this.steps.splice(0)) {
        try {
          const outcome = step();
          if (outcome) await outcome;
        } catch (error) {
          fault('recording a problem', error);
        }
      }
    }
    this.running = false;
  }
}
