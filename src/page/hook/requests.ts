import type { EarlyRequest } from '../../instrument/client';
import { Object, Promise } from '../../instrument/platform/builtins';
import { capture } from '../../instrument/platform/capture-stack';
import { replace, type Replacement } from '../../instrument/platform/patch';
import type { AnyFunction } from '../../instrument/platform/realm';
import { giveUpAfter } from '../transport/timeout';

/** How long an answer waits for the recorder script. It is enough for a slow machine to start the background worker. */
const MAX_WAIT_MS = 3_000;

/**
 * Once answers have stopped waiting, up to this many requests are still kept, in case the recorder script comes late.
 */
const MAX_KEPT_REQUESTS = 100;

/** The hook's wrapper of `requestAdapter`, and the calls that it has taken. */
export interface HeldRequests extends Replacement {
  held: (EarlyRequest & { resolve: (answer: Promise<unknown>) => void })[];
  /**
   * Set by the recorder script. A page that has kept a reference to the hook's wrapper reaches the recorder this way.
   */
  adopt?: (request: EarlyRequest) => Promise<unknown>;
  /** Gives the page the browser's answers without waiting any longer for the recorder script. */
  release: () => void;
}

/** Copies the options, which the page may change later, without running a getter. They have no nested members. */
function copy(options: unknown): unknown {
  try {
    return typeof options === 'object'
      ? Object.create(Object.getPrototypeOf(options) as object | null, Object.getOwnPropertyDescriptors(options))
      : options;
  } catch {
    // The options are null, or a Proxy whose trap has thrown.
    return null;
  }
}

/**
 * Every use of WebGPU starts with `requestAdapter`. The wrapper asks the browser at once, but holds the answer back
 * from the page until the recorder script has loaded. `requestRecorder` asks for that script, and gives false if it
 * cannot.
 */
export function holdRequests(requestRecorder: () => boolean): HeldRequests {
  const held: HeldRequests['held'] = [];
  let released = false;

  function release(): void {
    released = true;
    for (const { answer, resolve } of held) resolve(answer);
  }

  // Written as a method, so that like the browser's own it has this name and is no constructor.
  const wrapper: AnyFunction = {
    requestAdapter(this: unknown, ...args: unknown[]): unknown {
      const answer = original.apply(this, args) as Promise<unknown>;
      const request = { self: this, args: args.map(copy), answer, stack: capture(wrapper) };
      if (requests.adopt) return requests.adopt(request);
      if (released && held.length >= MAX_KEPT_REQUESTS) return answer;
      // If the request fails, only the promise that the page gets may count as an unhandled rejection.
      answer.catch(() => {});
      return new Promise((resolve) => {
        if (held.push({ ...request, resolve }) === 1) giveUpAfter(MAX_WAIT_MS, () => !requests.adopt, release);
        if (!requestRecorder() || released) release();
      });
    },
  }.requestAdapter;

  const original = replace(globalThis.GPU.prototype, 'requestAdapter', wrapper);
  const requests: HeldRequests = { original, wrapper, held, release };
  return requests;
}
