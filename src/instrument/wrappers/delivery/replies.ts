/**
 * What the page hears from one device: its promises, and the events that we hand on. Natively an error is raised before
 * the promise of a later call settles. Ours comes by way of a scope's promise, so the page's promises wait for it.
 */
import { browser } from '../../platform/browser';
import { Math, Set } from '../../platform/builtins';
import { stamp } from '../../platform/clock';
import { fenced } from '../../platform/faults';
import {
  afterMicrotask,
  afterReturn,
  deferred,
  rejectOffStack,
  whenSettled,
  type Deferred,
  type Settled,
} from '../../platform/promises';

const STEP = 'answering the page';

/** Natively each reply has a task of its own, so the page's handlers of one have run before the next comes. */
const MICROTASKS_BETWEEN = 8;

interface Reply {
  /** The verdicts on calls up to this time come first. */
  after: number;
  deliver(): void;
}

/** A call whose promise has not been delivered. */
interface Expected {
  time: number;
  /** As in `Reply`. Null for the time at which the browser's promise settles. */
  after: number | null;
  /** Its promise may have been settled within the call, and we have not heard yet. */
  inCall: boolean;
}

/** Hears how a promise has settled, just before the page does. If it gives a result, the page gets that instead. */
export type Listener<T> = (settled: Settled<T>) => Settled<T> | void;

/** Settles the page's promise as the browser's has settled, or as the listener says. */
function settle<T>(page: Deferred<T>, settled: Settled<T>, listener: Listener<T>): void {
  const { rejected, value } = fenced('recording a promise', () => listener(settled)) ?? settled;
  if (rejected) rejectOffStack(page, value);
  else page.resolve(value);
}

/**
 * For a promise that belongs to no device. A handler on the browser's own promise would count as handling its
 * rejection, and hide `unhandledrejection`; the new one is left for the page to handle or not.
 */
export function passOn<T>(answer: Promise<T>, listener: Listener<T>): Promise<T> {
  const page = deferred<T>();
  void whenSettled(STEP, answer, (settled) => settle(page, settled, listener));
  return page.promise;
}

export class Replies {
  private readonly expected = new Set<Expected>();
  /** Promises that have settled, in the browser's order. */
  private readonly arrived: Reply[] = [];
  private outbox: (() => void)[] = [];
  private sent = 0;
  private sending = false;
  /** The latest reply went out as it came from the browser, and the page's handlers of it may still be to run. */
  private sentDirectly = false;

  constructor(private readonly owesVerdict: (time: number) => boolean) {}

  /**
   * Like `passOn`, but waits for the verdicts on calls up to `time`. With null, it waits for all calls made before
   * `answer` settled. With `comesLater`, the answer is known to take a trip to the GPU process.
   */
  pass<T>(
    answer: Promise<T>,
    time: number | null,
    listener: Listener<T> = () => undefined,
    comesLater = false,
    page = deferred<T>(),
  ): Promise<T> {
    const call: Expected = { time: time ?? Infinity, after: time, inCall: !comesLater };
    this.expected.add(call);
    const listen = (): void =>
      void whenSettled(STEP, answer, (settled) =>
        this.hear(call, settled, () => {
          this.expected.delete(call);
          settle(page, settled, listener);
        }),
      );
    const leaveCall = (): void => {
      call.inCall = false;
      if (call.after !== null && browser.errorsOvertakePromises) call.after = stamp();
      if (comesLater) listen();
    };
    // With devtools open, each await costs a stack, and in a microtask that stack is short.
    if (comesLater) {
      afterReturn(STEP, leaveCall);
    } else {
      listen();
      void afterMicrotask(STEP, leaveCall);
    }
    return page.promise;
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
    if (this.sending) return;
    if (!this.sentDirectly) return this.sendNext();
    this.sentDirectly = false;
    this.sending = true;
    void afterMicrotask(STEP, () => this.sendNext(), MICROTASKS_BETWEEN);
  }

  private hear(call: Expected, { rejected, value }: Settled<unknown>, deliver: () => void): void {
    if (call.inCall) return deliver();
    // An unmap() aborts a map in the page's own process, so that waits for no verdict.
    const aborted = rejected && (value as Partial<Error> | null)?.name === 'AbortError';
    const after = aborted ? -Infinity : (call.after ?? stamp());
    if (this.sending || this.arrived.length > 0 || this.owesVerdict(after)) {
      this.arrived.push({ after, deliver });
      return this.release();
    }
    this.sentDirectly = true;
    deliver();
  }

  private sendNext(): void {
    const deliver = this.outbox[this.sent++];
    this.sending = deliver !== undefined;
    if (!deliver) {
      this.outbox = [];
      this.sent = 0;
      return;
    }
    fenced(STEP, deliver);
    void afterMicrotask(STEP, () => this.sendNext(), MICROTASKS_BETWEEN);
  }
}
