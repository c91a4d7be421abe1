/**
 * The hook is the small script that runs in every document, before the page's own. The much larger recorder script
 * loads only if the page uses WebGPU or devtools are open. Every page load pays for each line that this file imports,
 * so the hook does only what cannot be done later.
 */
import { builtins, performance } from '../../instrument/platform/builtins';
import type { Methods } from '../../instrument/platform/natives';
import { CHANNEL_OFFERED, RECORDER_NEEDED, takeSignals } from '../transport/signals';
import { HANDOVER, type Handover } from './handover';
import { holdRequests } from './requests';
import { trackWorkers } from './workers';

export function runHook(): void {
  const { pushErrorScope, popErrorScope } = globalThis.GPUDevice.prototype;
  const signals = takeSignals();
  const gathered: Omit<Handover, 'relay'> = {
    signals,
    builtins,
    scopeMethods: { pushErrorScope, popErrorScope } as Methods,
    requests: holdRequests(() => signals.send(performance, RECORDER_NEEDED)),
    workers: trackWorkers('Worker'),
    sharedWorkers: trackWorkers('SharedWorker'),
  };
  let handedOver = false;

  signals.listen(performance, CHANNEL_OFFERED, (event) => {
    if (handedOver || event.defaultPrevented) return;
    handedOver = signals.send(document, HANDOVER, { ...gathered, relay: (event as FocusEvent).relatedTarget });
    if (handedOver) event.preventDefault();
    else gathered.requests.release();
  });
}
