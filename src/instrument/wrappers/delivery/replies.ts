/**
 * What the page hears from one device: its promises, and the events that we hand on. Natively an error is raised before
 * the promise of a later call settles. Ours comes by way of a scope's promise, so the page's promises wait for it.
 */
import { browser } from '../../platform/browser';
import { Math, Set } from '../../platform/builtins';
import { stamp } from '../../platform/clock';
import { fenced } from '../../platform/faults';
import { afterMicrotask, deferred, whenSettled, type Settled } from '../../platform/promises';

/** Natively each reply has a task of its own, so the page's handlers of one have run before the next comes. */
const MICROTASKS_BETWEEN = 8;

interface Reply {
  /** The verdicts on calls up to this time come first. */
  after: number;
  deliver(): void;
}

/** Hears how a promise has settled, just before the page does. If it gives a result, the page gets that instead. */
export type Listener<T> = (settled: Settled<T>) => Settled<T> | void;

/** The page's promise in place of `answer`. `arrived` gets the function that settles it. */
function relay<T>(
  answer: Promise<T>,
  listener: Listener<T>,
  arrived: (deliver: () => void, settled: Settled<T>) => void,
): Promise<T> {
  const page = deferred<T>();
  void whenSettled('answering the page', answer, (settled) =>
    arrived(() => {
      const { rejected, value } = fenced('recording a promise', () => listener(settled)) ?? settled;
      if (rejected) page.reject(value);
      else page.resolve(value);
    }, settled),
  );
  return page.promise;
}

/**
 * For a promise that belongs to no device. A handler on the browser's own promise would count as handling its
 * rejection, and hide `unhandledrejection`; the new one is left for the page to handle or not.
 */
export function passOn<T>(answer: Promise<T>, listener: Listener<T>): Promise<T> {
  return relay(answer, listener, (deliver) => deliver());
}

export class Replies {
  /** The times of the calls whose promises have not been delivered. */
  private readonly expected = new Set<{ time: number }>();
  /** Promises that have settled, in the browser's order. */
  private readonly arrived: Reply[] = [];
  private outbox: (() => void)[] = [];
  private sent = 0;
  private sending = false;

  constructor(private readonly owesVerdict: (time: number) => boolean) {}

  /**
   * Like `passOn`, but waits for the verdicts on calls up to `time`. With null, it waits for all calls made before
   * `answer` settled.
   */
  pass<T>(answer: Promise<T>, time: number | null, listener: Listener<T> = () => undefined): Promise<T> {
    const call = { time: time ?? Infinity };
    let after = time;
    let inCall = true;
    this.expected.add(call);
    const promise = relay(answer, listener, (settle, { rejected, value }) => {
      const deliver = (): void => {
        this.expected.delete(call);
        settle();
      };
      if (inCall) return deliver();
      // An unmap() aborts a map in the page's own process, so that waits for no verdict.
      const aborted = rejected && (value as Partial<Error> | null)?.name === 'AbortError';
      this.arrived.push({ after: aborted ? -Infinity : (after ?? stamp()), deliver });
      this.release();
    });
    void afterMicrotask('answering the page', () => {
      inCall = false;
      if (after !== null && browser.errorsOvertakePromises) after = stamp();
    });
    return promise;
  }

  get isExpectingAny(): boolean {
    return this.expected.size > 0;
  }

  /** The time of the earliest call whose promise is still to come. */
  earliestExpected(): number {
    let earliest = Infinity;
    for (const { time } of this.expected) earliest = Math.min(earliest, time);
    return earliest;
  }

  /** Sends the promises that no verdict holds up any longer. */
  release(): void {
    while (this.arrived.length > 0 && !this.owesVerdict(this.arrived[0]!.after))
      this.send(this.arrived.shift()!.deliver);
  }

  send(deliver: () => void): void {
    this.outbox.push(deliver);
    if (!this.sending) this.sendNext();
  }

  private sendNext(): void {
    const deliver = this.outbox[this.sent++];
    this.sending = deliver !== undefined;
    if (!deliver) {
      this.outbox = [];
      this.sent = 0;
      return;
    }
    fenced('answering the page', deliver);
    void afterMicrotask('answering the page', () => this.sendNext(), MICROTASKS_BETWEEN);
  }
}
