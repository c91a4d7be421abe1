/** Takes the hook out of a document whose site is switched off. */
import { restore } from '../instrument/platform/patch';
import { removeHook } from './held-requests';
import { HANDOVER, type Handover } from './hook/handover';
import type { TrackedWorkers } from './hook/workers';
import { CHANNEL_OFFERED, IS_SITE_OFF, SITE_OFF, takeSignals } from './transport/signals';

function restoreConstructor<Instance>(name: string, workers: TrackedWorkers<Instance>): void {
  // The page may have kept the wrapper, which from now on only passes the call on.
  workers.create = (construct, args) => construct(args);
  const { Native: original } = workers;
  if (!original) return;
  const wrapper: unknown = original.prototype.constructor;
  if (restore(globalThis, name, { original, wrapper }))
    restore(original.prototype, 'constructor', { original, wrapper });
}

/** Puts back all that the hook has replaced, and lets the page have the answers that it holds. */
export function undoHook({ requests, workers, sharedWorkers }: Handover): void {
  removeHook(requests);
  requests.adopt = ({ answer }) => answer;
  requests.release();
  restoreConstructor('Worker', workers);
  restoreConstructor('SharedWorker', sharedWorkers);
}

/** Undoes the hook as soon as the relay says that the site is off. The relay may learn that before or after this runs. */
export function unhookWhenOff(): void {
  const signals = takeSignals();
  const { performance } = globalThis;

  function unhook(): void {
    // A window that the browser reuses for a second document has two hooks, of which the later wraps the earlier.
    const handovers: Handover[] = [];
    const collect = (event: Event): void => void handovers.unshift((event as CustomEvent<Handover>).detail);
    document.addEventListener(HANDOVER, collect);
    signals.send(performance, CHANNEL_OFFERED);
    document.removeEventListener(HANDOVER, collect);
    for (const handover of handovers) undoHook(handover);
  }

  if (signals.send(performance, IS_SITE_OFF)) unhook();
  else signals.listen(performance, SITE_OFF, unhook);
}
