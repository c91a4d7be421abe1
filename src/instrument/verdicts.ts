import { fault } from './fence';

type Pop = Promise<GPUError | null>;

interface Awaited {
  pops: Pop[];
  /** Pops that have not been answered. */
  out: number;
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

  /** `pops` are those of the scopes around one call, innermost first; the outermost error wins. */
  add(pops: Pop[], settle: Awaited['settle']): void {
    const awaited: Awaited = { pops, out: pops.length, error: null, settle, next: null };
    if (this.last) this.last.next = awaited;
    else this.first = awaited;
    this.last = awaited;
    if (this.unwatched.push(awaited) > 1) return;
    // With devtools open, Firefox records a stack for each `then`, and in a microtask that stack is short.
    void Promise.resolve().then(() => {
      for (const each of this.unwatched.splice(0)) this.watch(each);
    });
  }

  /** Resolves once those that are out now have been settled; undefined when none is. */
  settled(): Promise<unknown> | undefined {
    return this.first ? new Promise((resolve) => this.add([], resolve)) : undefined;
  }

  private watch(awaited: Awaited): void {
    const { pops } = awaited;
    for (const pop of pops) {
      const answered = (error: GPUError | null): void => {
        if (error && (!awaited.error || pop === pops.at(-1))) awaited.error = error;
        awaited.out--;
        this.drain();
      };
      pop.then(answered, () => answered(null));
    }
  }

  private drain(): void {
    while (this.first?.out === 0) {
      const { settle, error, next } = this.first;
      this.first = next;
      if (!next) this.last = null;
      try {
        settle(error);
      } catch (cause) {
        fault(cause);
      }
    }
  }
}
