import { Math, MessageChannel, performance, Promise } from './builtins';

let latest = 0;

/** Epoch milliseconds, nudged to rise strictly, so that comparing two times gives their order. */
export const stamp = (): number => (latest = Math.max(performance.timeOrigin + performance.now(), latest + 0.001));

/** A token bucket like `platform/rate-limiter.ts`, in a third of the size. It allows that many at once, and each minute. */
export function limitTo(perMinute: number): () => boolean {
  let tokens = perMinute;
  let refilledAt = stamp();
  return () => {
    const time = stamp();
    tokens = Math.min(perMinute, tokens + ((time - refilledAt) / 60_000) * perMinute);
    refilledAt = time;
    return tokens >= 1 && tokens-- > 0;
  };
}

/** It uses a message, since a test may have faked the timers. A port that is left open would keep Node running. */
export function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = () => resolve(port1.close())));
}
