/**
 * All that runs in the page's world of a document that neither uses WebGPU nor is inspected. Every page load pays for
 * each line that this imports, so it holds only what cannot be done later.
 */
import type { Methods } from '../../instrument/platform/natives';
import { builtins, performance } from '../../instrument/platform/builtins';
import { CHANNEL_OFFERED, RECORDER_NEEDED, takeSignals } from '../transport/signals';
import { HANDOVER, type Handover } from './handover';
import { holdRequests } from './requests';
import { watchWorkers } from './workers';

export function runHook(): void {
  const { pushErrorScope, popErrorScope } = globalThis.GPUDevice.prototype;
  const signals = takeSignals();
  const gathered: Omit<Handover, 'relay'> = {
    signals,
    builtins,
    scopeMethods: { pushErrorScope, popErrorScope } as Methods,
    requests: holdRequests(() => signals.send(performance, RECORDER_NEEDED)),
    workers: watchWorkers('Worker'),
    sharedWorkers: watchWorkers('SharedWorker'),
  };
  let taken = false;

  signals.listen(performance, CHANNEL_OFFERED, (event) => {
    if (taken || event.defaultPrevented) return;
    taken = signals.send(document, HANDOVER, { ...gathered, relay: (event as FocusEvent).relatedTarget });
    if (taken) event.preventDefault();
    else gathered.requests.release();
  });
}
