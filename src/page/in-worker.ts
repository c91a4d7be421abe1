import { watchWorkers } from './hook/workers';
import { addEventListener, Error } from '../instrument/platform/builtins';
import type { Attach } from './transport/endpoint';
import type { RecorderScript, WorkerStart } from './worker-startup/bootstrap';
import { interceptCalls } from './hook/intercept';
import { greetParent } from './transport/greeting';
import { hostThrough } from './worker-links/link';
import { preflight } from './worker-startup/preflight';
import { relocate } from './worker-startup/relocate';
import { serve } from './worker-links/serve';
import { startWorkers } from './worker-startup/start-workers';

declare function importScripts(...urls: string[]): void;

/** The recorder script as the first script of a dedicated worker. */
export function runInWorker(attach: Attach, script: RecorderScript, start: WorkerStart): void {
  const postToParent = (globalThis as unknown as Worker).postMessage.bind(globalThis);
  const load = importScripts.bind(globalThis);
  const verdict = preflight(start);

  if ('refused' in verdict) {
    greetParent(postToParent, verdict);
    // Only an exception keeps the next import of a module from running.
    addEventListener('error', (event) => event.preventDefault());
    throw new Error('This worker starts again without WebGPU Errors.');
  }

  relocate(verdict.location);
  const port = greetParent(postToParent, { linked: true });
  let { state } = start;
  const endpoint = serve(attach, port, (message) => {
    if (message.type === 'settings' || message.type === 'unwatched') state = message;
  });
  if (state) endpoint.receive(state);
  interceptCalls(globalThis, 'close', (native, self, args) => {
    endpoint.flush();
    return native(self, args);
  });

  const host = hostThrough(port, () => state);
  startWorkers(script, host, watchWorkers('Worker')).turnOn();
  if (verdict.script) load(verdict.script);
}
