import { mask } from '../../diagnose/mask';
import type { Failure } from '../../model/failure';
import { hash } from '../../platform/hash';
import { browser } from '../../platform/browser';
import { EventTarget, Set, WeakSet } from '../../platform/builtins';
import { isNodesEvent } from '../../platform/events';
import { webgpuGlobal } from '../../platform/realm';
import type { ConsoleWarnings } from './console';
import type { Replies } from './replies';

const MOST_REMEMBERED = 20_000;

/** Sends one device's `uncapturederror` events, and prints their errors, as this browser would have. */
export class UncapturedEvents {
  /** In Node these look just like Dawn's. */
  readonly ownEvents = new WeakSet<Event>();
  private readonly sent = new Set<string>();
  private dispatching = false;
  /** Set at destroy(). The browser then sends one more event at most, and only for a call made up to this time. */
  private lastCall: number | null = null;
  /** Calls that had no scope of ours and whose turn has not come, and the events that the browser has sent for them. */
  private unguardedCalls = 0;
  private readonly held: GPUError[] = [];

  constructor(
    private readonly device: GPUDevice,
    private readonly replies: Replies,
    private readonly warnings: ConsoleWarnings,
  ) {}

  send(error: GPUError, failure: Failure): void {
    if (this.isFirst(error)) this.sendAgain(error, failure.time, failure);
  }

  /** Sends an error that `isFirst` has already seen: an event of the browser's that had to be held back. */
  sendAgain(error: GPUError, time: number, failure: Failure | null = null): void {
    this.replies.send(() => {
      if (this.lastCall !== null) {
        if (time > this.lastCall) return;
        this.lastCall = -Infinity;
      }
      this.dispatch(error, failure);
    });
  }

  /**
   * For a call made at `time` without a scope, whose events would overtake those that we hand on. They are held back
   * until the function that this gives is called. Such calls take their turns in order.
   */
  holdEventsOf(time: number): () => void {
    this.unguardedCalls++;
    return () => {
      const kinds = this.held.map(({ message }) => mask(message, []));
      // The events of the next such call start with the same message again.
      const next = --this.unguardedCalls > 0 ? kinds.indexOf(kinds[0]!, 1) : -1;
      for (const error of this.held.splice(0, next < 0 ? kinds.length : next)) this.sendAgain(error, time);
    };
  }

  /** Whether this event of the browser's has to wait for the turn of its call; if so, it is kept. */
  holdIfEarly(error: GPUError): boolean {
    if (this.unguardedCalls > 0) this.held.push(error);
    return this.unguardedCalls > 0;
  }

  /** Notes a message. False where the browser would not send it a second time. */
  isFirst({ message }: GPUError): boolean {
    if (!browser.sendsMessageOnce) return true;
    const key = hash(message);
    if (this.sent.has(key)) return false;
    if (this.sent.size < MOST_REMEMBERED) this.sent.add(key);
    return true;
  }

  /**
   * After destroy(), Chromium takes the device for lost as soon as it has handled one more reply, and sends no event
   * from then on. That reply is the event being dispatched now, or else the earliest error or promise that is due.
   */
  noteDestroy(): void {
    if (!browser.reportsAfterDestroy) this.lastCall ??= this.dispatching ? -Infinity : this.replies.earliestExpected();
  }

  private dispatch(error: GPUError, failure: Failure | null): void {
    const Uncaptured = webgpuGlobal<typeof GPUUncapturedErrorEvent>('GPUUncapturedErrorEvent')!;
    const event = new Uncaptured('uncapturederror', { error, cancelable: browser.eventsCancelable });
    // Dawn's device in Node keeps its listeners in another object, which only its own method reaches.
    const target = isNodesEvent(event) ? this.device : EventTarget.prototype;
    this.ownEvents.add(event);
    this.dispatching = true;
    const unhandled = target.dispatchEvent.call(this.device, event);
    this.dispatching = false;
    if (unhandled) this.warnings.add(error.message, failure);
  }
}
