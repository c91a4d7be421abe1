import { Promise } from '../platform/builtins';
import { fault, fenced } from '../platform/faults';
import { afterReturn } from '../platform/promises';

type Pop = Promise<GPUError | null>;

interface Awaited {
  pops: Pop[];
  /** When its call was made. */
  time: number;
  answered: boolean;
  error: GPUError | null;
  settle(error: GPUError | null): void;
  next: Awaited | null;
}

/**
 * A verdict is the browser's answer to the error scopes that we put around one call: an error, or null. These are the
 * verdicts that one device still owes. They are settled in the order of their calls, however their promises resolve,
 * because the page must get its errors in that order and a cause must come before what follows from it.
 */
export class Verdicts {
  private first: Awaited | null = null;
  private last: Awaited | null = null;
  /** The verdicts whose promises nothing awaits yet. */
  private readonly unwatched: Awaited[] = [];

  /** Runs after each verdict has been handled. */
  onSettled: (() => void) | undefined;

  /** `pops` are those of the scopes around one call, innermost first; the outermost error wins. */
  add(pops: Pop[], time: number, settle: Awaited['settle']): void {
    const awaited: Awaited = { pops, time, answered: false, error: null, settle, next: null };
    if (this.last) this.last.next = awaited;
    else this.first = awaited;
    this.last = awaited;
    if (this.unwatched.push(awaited) > 1) return;
    // With devtools open, browsers record a stack for each await, and in a microtask that stack is short.
    afterReturn('waiting for a verdict', () => {
      for (const each of this.unwatched.splice(0)) void this.watch(each);
    });
  }

  /** Whether we are still waiting for the verdict on a call made up to `time`. */
  owes(time = Infinity): boolean {
    return this.first !== null && this.first.time <= time;
  }

  /** Resolves once the verdicts that are owed now have been settled. Undefined when none is owed. */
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
