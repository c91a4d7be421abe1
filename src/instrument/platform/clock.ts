import { Math, MessageChannel, now, Promise, setTimeout } from './builtins';
import { fenced } from './faults';
import { afterMicrotask } from './promises';

let latest = 0;

/** Epoch milliseconds, nudged to rise strictly, so that a time also gives the order of two calls. */
export function stamp(): number {
  return (latest = Math.max(now(), latest + 0.001));
}

/** A time after all those given so far, without the cost of reading the clock. */
export function roughStamp(): number {
  return (latest += 0.001);
}

/** A frame is a run of script that submits work. Counting these needs no wrapper on requestAnimationFrame. */
export const frames = { current: 1, submitted: false };

export function noteSubmit(onFrameEnd: () => void): void {
  if (frames.submitted) return;
  frames.submitted = true;
  void afterMicrotask('ending a frame', () => {
    frames.submitted = false;
    frames.current++;
    onFrameEnd();
  });
}

let channel: MessageChannel | undefined;
let waiting: (() => void)[] = [];

/** Runs `work` in a later task. Unlike a timer, a message is not throttled in a hidden tab. */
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

/** Resolves after the tasks that are queued now. It takes two turns, since the first may share a task that is ahead of them. */
export async function nextTask(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise<void>((resolve) => afterTask('waiting for a task', resolve));
}

export function afterDelay(step: string, milliseconds: number, work: () => void): void {
  setTimeout(() => fenced(step, work), milliseconds);
}
