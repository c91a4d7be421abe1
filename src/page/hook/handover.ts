/** What the hook gathers before the recorder script loads, and how it passes that on. */
import type { Methods } from '../../instrument/platform/natives';
import type { Builtins } from '../../instrument/platform/take-builtins';
import { RECORDER_LOADED, type Signals } from '../transport/signals';
import type { HeldRequests } from './requests';
import type { TrackedWorkers } from './workers';

/** After an update of the extension, a document may still have the earlier release's hook. So keep these names. */
export interface Handover {
  /** The node that the relay listens on. */
  relay: EventTarget;
  signals: Signals;
  builtins: Builtins;
  /** The browser's own pushErrorScope and popErrorScope, so that our scopes bypass any wrapper that the page adds. */
  scopeMethods: Methods;
  requests: HeldRequests;
  workers: TrackedWorkers<Worker>;
  sharedWorkers: TrackedWorkers<SharedWorker>;
}

/** The event that carries a Handover. Its target is `document`, which unlike `performance` no page can replace. */
export const HANDOVER = 'webgpu-errors:handover';

/**
 * The first thing that the recorder script does, since the rest of its code needs the hook's built-ins from the start.
 * A window that the browser reuses for a second document has two hooks, so `startRecorder` may be called twice.
 */
export function acceptHandover(startRecorder: (handover: Handover) => void): void {
  document.addEventListener(HANDOVER, (event) => {
    if (event.defaultPrevented) return;
    const handover = (event as CustomEvent<Handover>).detail;
    try {
      startRecorder(handover);
      event.preventDefault();
    } catch (error) {
      // No record exists yet in which to count this fault. The page still gets its adapter, and the relay warns that it
      // is not recorded.
      handover?.builtins?.debug('WebGPU Errors: internal fault', error, 'starting the recorder');
    }
  });
  try {
    globalThis.performance.dispatchEvent(new globalThis.CustomEvent(RECORDER_LOADED));
  } catch {
    // The page has replaced `performance` or `CustomEvent`. The background still tells the relay that we have loaded.
  }
}
