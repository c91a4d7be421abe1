/** Time and tasks, taken from the browser's own clock and timers whatever the page has replaced them with. */
import { Math, MessageChannel, now, Promise, scheduler, setTimeout } from './builtins';
import { fenced } from './faults';
import { afterReturn } from './promises';
import { interfaceOf } from './realm';

let latest = 0;

/** Epoch milliseconds, nudged to rise strictly, so that comparing the times of two calls gives their order. */
export function stamp(): number {
  return (latest = Math.max(now(), latest + 0.001));
}

/** A time after all those given so far, without the cost of reading the clock. */
export function roughStamp(): number {
  return (latest += 0.001);
}

let channel: MessageChannel | undefined;
let waiting: (() => void)[] = [];

/** Runs `work` in a later task. It uses a message, since the browser throttles timers in a hidden tab. */
export function afterTask(step: string, work: () => void): void {
  if (waiting.push(() => fenced(step, work)) > 1) return;
  const { port1, port2 } = (channel ??= new MessageChannel());
  port1.onmessage = () => {
    // A port with a listener would keep Node running, as when a page is rendered on a server.
    port1.onmessage = null;
    const due = waiting;
    waiting = [];
    for (const run of due) run();
  };
  port2.postMessage(null);
}

/**
 * Runs `work` as soon as the present task has ended, ahead of the timers and messages that the page has already queued.
 * That takes the browser's `scheduler`. Without one, or where the page uses that name itself, `work` waits behind them.
 */
export function atEndOfTask(step: string, work: () => void): void {
  if (interfaceOf(scheduler) !== 'Scheduler') return afterTask(step, work);
  void scheduler.postTask(() => fenced(step, work), { priority: 'user-blocking' });
}

/**
 * Resolves after the tasks that are queued now. It waits twice, since the first wait may share a message that was
 * posted before them.
 */
export async function nextTask(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise<void>((resolve) => afterTask('waiting for a task', resolve));
}

export function afterDelay(step: string, milliseconds: number, work: () => void): void {
  setTimeout(() => fenced(step, work), milliseconds);
}

/** What decisions that depend on time are given, so that a test can move time by hand. */
export interface Clock {
  now: () => number;
  afterDelay: typeof afterDelay;
  afterReturn: typeof afterReturn;
  atEndOfTask: typeof atEndOfTask;
}

export const realClock: Clock = { now, afterDelay, afterReturn, atEndOfTask };
