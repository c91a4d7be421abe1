import { capture } from '../../instrument/platform/capture-stack';
import type { EarlyRequest } from '../../instrument/client';
import { Object, Promise } from '../../instrument/platform/builtins';
import type { AnyFunction } from '../../instrument/platform/realm';
import { giveUpAfter } from '../transport/timeout';

/** Enough for a slow machine to start the background. */
const WAIT_MS = 3_000;

/** Of the requests that had to be answered without the recorder, this many are kept in case it still comes. */
const MOST_KEPT = 100;

export interface HeldRequests {
  original: AnyFunction;
  wrapper: AnyFunction;
  held: (EarlyRequest & { resolve(answer: Promise<unknown>): void })[];
  /** Set by the recorder script, for the calls of a page that has kept our wrapper. */
  adopt?: (request: EarlyRequest) => Promise<unknown>;
  /** The recorder is not coming, so nothing waits for it. */
  release(): void;
}

/** The options as they are now, read without running a getter. They have no nested members. */
function copy(options: unknown): unknown {
  try {
    return typeof options === 'object'
      ? Object.create(Object.getPrototypeOf(options) as object | null, Object.getOwnPropertyDescriptors(options))
      : options;
  } catch {
    // They are null, or a Proxy's trap has thrown.
    return null;
  }
}

/**
 * Every use of WebGPU starts with requestAdapter. The browser is asked at once, and its answer waits until the recorder
 * is there. `summon` sends for that, and is false if it cannot.
 */
export function holdRequests(summon: () => boolean): HeldRequests {
  const prototype = globalThis.GPU.prototype as unknown as { requestAdapter: AnyFunction };
  const original = prototype.requestAdapter;
  const held: HeldRequests['held'] = [];
  let released = false;

  function release(): void {
    released = true;
    for (const { answer, resolve } of held) resolve(answer);
  }

  const wrapper: AnyFunction = (prototype.requestAdapter = {
    requestAdapter(this: unknown, ...args: unknown[]): unknown {
      const answer = original.apply(this, args) as Promise<unknown>;
      const request = { self: this, args: args.map(copy), answer, stack: capture(wrapper) };
      if (requests.adopt) return requests.adopt(request);
      if (released && held.length >= MOST_KEPT) return answer;
      // The page's own promise is the one to go unhandled.
      answer.catch(() => undefined);
      return new Promise((resolve) => {
        if (held.push({ ...request, resolve }) === 1) giveUpAfter(WAIT_MS, () => !requests.adopt, release);
        if (!summon() || released) release();
      });
    },
  }.requestAdapter);

  const requests: HeldRequests = { original, wrapper, held, release };
  return requests;
}
