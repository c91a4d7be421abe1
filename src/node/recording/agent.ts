/** Runs in each document and worker of a page that Node drives, before the page's own scripts. */
import { attach } from '../../instrument';
import { addEventListener, debug, Object, stringify, Symbol } from '../../instrument/platform/builtins';
import { fenced, fencedAsync } from '../../instrument/platform/faults';
import { interceptCalls } from '../../instrument/platform/patch';
import { fetchSource } from '../../report/source-maps/fetch-source';
import { AGENT_KEY, LOAD_TIMEOUT_MS, PREFIX, type Agent, type Signal } from './wire';

/**
 * A worker's result can overtake the verdicts on its calls, and pages terminate it on hearing the result. Node keeps
 * this thread stopped here until it has the worker's report; to the worker, its owner is merely slow.
 */
function holdBeforeTerminate(
  terminate: (self: Worker, args: unknown[]) => unknown,
  worker: Worker,
  args: unknown[],
): unknown {
  // eslint-disable-next-line no-debugger
  debugger;
  return terminate(worker, args);
}

function createAgent(): Agent {
  // Pages replace these.
  const { AbortSignal } = globalThis;
  const fetch = globalThis.fetch?.bind(globalThis);
  const signal = (word: Signal): void => debug(PREFIX + word);

  let used = false;
  let streaming = false;

  const client = attach({
    onRequest() {
      if (streaming) void sendWhenSettled();
      if (used) return undefined;
      used = true;
      if (streaming) signal('requested');
      // Chromium has stopped listening to a document by the time of its pagehide.
      if (typeof document === 'object') {
        addEventListener('beforeunload', leave);
        addEventListener('pagehide', sendNow);
      } else {
        // A worker that closes itself gets no more verdicts.
        interceptCalls(globalThis, 'close', (close, self, args) => void sendWhenSettled(() => close(self, args)));
      }
      return undefined;
    },
  });

  client.subscribe((update) => {
    if (streaming) debug(PREFIX + stringify(update));
  });

  // An agent that came late, only to settle, has nothing to send.
  client.onProblem(() => used && sendNow());

  /** A worker can be terminated, and a frame removed, without warning and before the next batch. */
  function sendNow(): void {
    if (streaming) return client.flush();
    streaming = true;
    client.resend();
  }

  function leave(): void {
    signal('leaving');
    sendNow();
    void sendWhenSettled(() => signal('left'));
  }

  async function sendWhenSettled(then?: () => unknown): Promise<void> {
    await fencedAsync('making the report', client.report);
    fenced('sending an update', sendNow);
    then?.();
  }

  return {
    stringify,

    stream() {
      streaming = true;
      interceptCalls(globalThis.Worker?.prototype, 'terminate', holdBeforeTerminate);
    },

    async snapshot() {
      if (!used) return null;
      const { sources, problems, devices, scopes, objects, shaders } = await client.report();
      const [source] = sources;
      return source ? { source, reset: true, problems, devices, scopes, objects, shaders } : null;
    },

    async settle() {
      await client.report();
      client.flush();
    },

    async load(url) {
      try {
        return await fetchSource(fetch, url, { signal: AbortSignal.timeout(LOAD_TIMEOUT_MS) });
      } catch {
        return { error: 'the page cannot fetch it' };
      }
    },

    async diagnose() {
      if (!globalThis.isSecureContext) return 'insecure';
      const { gpu } = globalThis.navigator;
      if (!gpu) return 'no-webgpu';
      return (await gpu.requestAdapter()) ? 'ready' : 'no-adapter';
    },
  };
}

const key = Symbol.for(AGENT_KEY);
if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: createAgent() });
