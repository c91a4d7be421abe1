/** What the hook has gathered, and how that reaches the recorder script. */
import type { Methods } from '../instrument/natives';
import type { builtins } from '../transport/builtins';
import { PRESENT, type Signals } from '../transport/signals';
import type { HeldRequests } from './requests';
import type { WatchedWorkers } from './workers';

export interface Handover {
  /** The node that the relay listens on. */
  relay: EventTarget;
  signals: Signals;
  builtins: typeof builtins;
  /** So that our own error scopes go past any wrapper that the page has added since. */
  scopeMethods: Methods;
  requests: HeldRequests;
  workers: WatchedWorkers<Worker>;
  sharedWorkers: WatchedWorkers<SharedWorker>;
}

/** Sent to the document, which a page cannot replace as it can `performance`. */
export const HANDOVER = 'webgpu-errors:handover';

/** A window that the browser reuses for a second document has two hooks, so `take` may be called twice. */
export function acceptHandover(take: (handover: Handover) => void): void {
  document.addEventListener(HANDOVER, (event) => {
    if (event.defaultPrevented) return;
    try {
      take((event as CustomEvent<Handover>).detail);
      event.preventDefault();
    } catch {
      // The page gets its WebGPU, recorded or not.
    }
  });
  // Where the page has replaced either global, the relay still learns of this script from the background.
  performance.dispatchEvent(new CustomEvent(PRESENT));
}
