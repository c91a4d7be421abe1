import { Promise } from './platform/builtins';
import { fault, fenced } from './platform/faults';
import { afterMicrotask } from './platform/promises';

type Pop = Promise<GPUError | null>;

interface Awaited {
  pops: Pop[];
  /** Of its call. */
  time: number;
  answered: boolean;
  error: GPUError | null;
  settle(error: GPUError | null): void;
  next: Awaited | null;
}

/**
 * The verdicts that one device owes us. They are settled in the order of their calls, however their promises resolve,
 * because the page must get its errors in that order and a cause must come before what follows from it.
 */
export class Verdicts {
  private first: Awaited | null = null;
  private last: Awaited | null = null;
  /** Those whose pops have no handlers yet. */
  private readonly unwatched: Awaited[] = [];

  /** `onSettled` runs after each one. */
  constructor(private readonly onSettled?: () => void) {}

  /** `pops` are those of the scopes around one call, innermost first; the outermost error wins. */
  add(pops: Pop[], time: number, settle: Awaited['settle']): void {
    const awaited: Awaited = { pops, time, answered: false, error: null, settle, next: null };
    if (this.last) this.last.next = awaited;
    else this.first = awaited;
    this.last = awaited;
    if (this.unwatched.push(awaited) > 1) return;
    // With devtools open, Firefox records a stack for each promise, and in a microtask that stack is short.
    void afterMicrotask('waiting for a verdict', () => {
      for (const each of this.unwatched.splice(0)) void this.watch(each);
    });
  }

  /** Whether the verdict on a call made up to `time` is still out. */
  owes(time = Infinity): boolean {
    return this.first !== null && this.first.time <= time;
  }

  /** Resolves once those that are out now have been settled; undefined when none is. */
  settled(): Promise<unknown> | undefined {
    const { last } = this;
    return last ? new Promise((resolve) => this.add([], last.time, resolve)) : undefined;
  }

  private async watch(awaited: Awaited): Promise<void> {
    const { pops } = awaited;
    for (let index = 0; index < pops.length; index++) {
      try {
        awaited.error = (await pops[index]!) ?? awaited.error;
      } catch {
        // A browser may reject the pops of a lost device, which raises no more errors.
      }
    }
    awaited.answered = true;
    this.drain();
  }

  private drain(): void {
    while (this.first?.answered) {
      const { settle, error, next } = this.first;
      this.first = next;
      if (!next) this.last = null;
      try {
        settle(error);
      } catch (cause) {
        fault('handling a verdict', cause);
      }
      if (this.onSettled) fenced('answering the page', this.onSettled);
    }
  }
}
