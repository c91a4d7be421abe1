import { addEventListener, Error } from '../instrument/platform/builtins';
import { interceptCalls } from '../instrument/platform/patch';
import { trackWorkers } from './hook/workers';
import type { Attach } from './transport/endpoint';
import { greetParent } from './transport/greeting';
import { upstreamThrough } from './worker-links/link';
import { serve } from './worker-links/serve';
import type { RecorderScript, WorkerStart } from './worker-startup/bootstrap';
import { preflight } from './worker-startup/preflight';
import { relocate } from './worker-startup/relocate';
import { startWorkers } from './worker-startup/start-workers';

declare function importScripts(...urls: string[]): void;

/** The recorder script as the first script of a dedicated worker. */
export function runInWorker(attach: Attach, script: RecorderScript, start: WorkerStart): void {
  const postToParent = (globalThis as unknown as Worker).postMessage.bind(globalThis);
  const load = importScripts.bind(globalThis);
  const result = preflight(start);

  if ('refused' in result) {
    greetParent(postToParent, result);
    // In a module worker the page's script is the next import, and only an exception keeps that from running.
    addEventListener('error', (event) => event.preventDefault());
    throw new Error('This worker starts again without WebGPU Errors.');
  }

  relocate(result.location);
  const port = greetParent(postToParent, { linked: true });
  let { settings } = start;
  const endpoint = serve(attach, port, (message) => {
    if (message.type === 'settings' || message.type === 'unwatched') settings = message;
  });
  if (settings) endpoint.receive(settings);
  interceptCalls(globalThis, 'close', (native, self, args) => {
    endpoint.flush();
    return native(self, args);
  });

  const upstream = upstreamThrough(port, () => settings);
  startWorkers(script, upstream, trackWorkers('Worker')).turnOn();
  if (result.script) load(result.script);
}
