/** What the hook has gathered, and how that reaches the recorder script. */
import type { Methods } from '../../instrument/platform/natives';
import type { Builtins } from '../../instrument/platform/take-builtins';
import { RECORDER_LOADED, type Signals } from '../transport/signals';
import type { HeldRequests } from './requests';
import type { WatchedWorkers } from './workers';

export interface Handover {
  /** The node that the relay listens on. */
  relay: EventTarget;
  signals: Signals;
  builtins: Builtins;
  /** So that our own error scopes go past any wrapper that the page has added since. */
  scopeMethods: Methods;
  requests: HeldRequests;
  workers: WatchedWorkers<Worker>;
  sharedWorkers: WatchedWorkers<SharedWorker>;
}

/** Sent to the document, which a page cannot replace as it can `performance`. */
export const HANDOVER = 'webgpu-errors:handover';

/**
 * This runs before the recorder's own code, which needs the built-ins from the start. A window that the browser reuses
 * for a second document has two hooks, so `take` may be called twice.
 */
export function acceptHandover(take: (handover: Handover) => void): void {
  document.addEventListener(HANDOVER, (event) => {
    if (event.defaultPrevented) return;
    const handover = (event as CustomEvent<Handover>).detail;
    try {
      take(handover);
      event.preventDefault();
    } catch (error) {
      // There is no record to count this in. The page gets its WebGPU, and the relay says that it is not recorded.
      handover?.builtins?.debug('WebGPU Errors: internal fault', error, 'starting the recorder');
    }
  });
  try {
    globalThis.performance.dispatchEvent(new globalThis.CustomEvent(RECORDER_LOADED));
  } catch {
    // The page has replaced one of those two. The relay still learns of this script, from the background.
  }
}
