import type { Client } from '../instrument/client';
import type * as Embedded from '../instrument/embedded';
import { nativesOf } from '../instrument/natives';
import { Patch } from '../instrument/patch';
import type { Attach } from './endpoint';

export type Recorder = typeof Embedded;

/**
 * An `attach` that starts the recorder only when the page first reads `navigator.gpu`, or the client is first used.
 * The hook runs in every document, and nearly all of them never do either.
 */
export function attachOnDemand(load: () => Recorder): Attach {
  return (options) => {
    // Taken now, so that our own error scopes go past any wrapper that the page adds before that.
    const natives = nativesOf('GPUDevice');
    let client: Client | undefined;

    function started(): Client {
      if (client) return client;
      trigger.set(false);
      const recorder = load();
      recorder.adoptNatives('GPUDevice', natives);
      return (client = recorder.attach(options));
    }

    const trigger = new Patch(Navigator.prototype, 'gpu', 'get', (original, patch) => {
      return {
        get(this: unknown): unknown {
          try {
            if (patch.active) started();
          } catch {
            // The page gets its WebGPU, recorded or not.
          }
          return original.call(this);
        },
      }.get;
    });
    trigger.set(true);

    return {
      configure: (settings) => started().configure(settings),
      subscribe: (listener) => started().subscribe(listener),
      onProblem: (listener) => started().onProblem(listener),
      report: () => started().report(),
      resend: () => client?.resend(),
      flush: () => client?.flush(),
      clear: () => client?.clear(),
      rearm: () => client?.rearm(),
      detach() {
        trigger.set(false);
        client?.detach();
      },
    };
  };
}
