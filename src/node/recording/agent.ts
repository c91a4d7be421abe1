/**
 * The agent is the script that the command and `watchPage` inject into each document and worker, before the page's own
 * scripts. It starts the recorder, and carries its record to Node.
 */
import { attach } from '../../instrument';
import { addEventListener, debug, Error, Object, Reflect, stringify, Symbol } from '../../instrument/platform/builtins';
import { fenced, fencedAsync } from '../../instrument/platform/faults';
import { interceptCalls } from '../../instrument/platform/patch';
import { Explainer } from '../../page/explainer';
import { countEntries } from '../../page/transport/serialize';
import { fetchSource } from '../../report/source-maps/fetch-source';
import { loadedUrls } from '../../report/source-maps/loaded-urls';
import { AGENT_KEY, BINDING, LOAD_TIMEOUT_MS, PREFIX, type Agent, type Milestone } from './wire';

/**
 * A worker may post its result before the browser has reported the errors of its calls, and pages often terminate it on
 * getting that result. So Node keeps the parent stopped at this `debugger` until it has the worker's report. To the
 * worker, its parent only seems slow. Node knows this function by its name, HOLD_FUNCTION.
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

/** The binding is taken off the global object, so that the page does not find it there. */
function takeSender(): (message: string) => void {
  const binding: unknown = Reflect.get(globalThis, BINDING);
  Reflect.deleteProperty(globalThis, BINDING);
  return typeof binding === 'function' ? (binding as (message: string) => void) : debug;
}

function createAgent(): Agent {
  // Taken before the page can replace them.
  const { AbortSignal } = globalThis;
  const fetch = globalThis.fetch?.bind(globalThis);
  const send = takeSender();
  const announce = (milestone: Milestone): void => send(PREFIX + milestone);

  let usesWebGpu = false;
  let streaming = false;

  const client = attach({
    onRequest() {
      if (streaming) void sendWhenSettled();
      // `pagehide` alone is too late in Chromium, which by then no longer passes on the document's console messages.
      // They are added on each request, since document.open(), which `setContent` calls, erases the window's listeners.
      if (typeof document === 'object') {
        addEventListener('beforeunload', leave);
        addEventListener('pagehide', sendNow);
      }
      if (usesWebGpu) return undefined;
      usesWebGpu = true;
      if (streaming) announce('requested');
      if (typeof document !== 'object') {
        // A closed worker hears of no more errors, so `close` is put off until the browser has reported them.
        interceptCalls(globalThis, 'close', (close, self, args) => void sendWhenSettled(() => close(self, args)));
      }
      return undefined;
    },
  });

  const explainer = new Explainer(client);

  client.subscribe((update) => {
    // A document that never uses WebGPU is no source, although it too waits for a frame to examine.
    if (!streaming || (!usesWebGpu && !update.source.faults && countEntries(update) === 0)) return;
    // An agent that came into a worker after its requests learns only here that WebGPU is in use.
    usesWebGpu ||= update.devices.length > 0;
    send(PREFIX + stringify({ ...update, source: explainer.withResults(update.source) }));
  });

  // An agent that was injected late, only to call `settle`, has seen no request and must send nothing.
  client.onProblem(() => usesWebGpu && sendNow());

  /** Does not wait for the next batch, because a worker can be terminated, and a frame removed, without warning. */
  function sendNow(): void {
    if (streaming) return client.flush();
    streaming = true;
    client.resend();
  }

  function leave(): void {
    announce('leaving');
    sendNow();
    void sendWhenSettled(() => announce('left'));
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

    configure({ explain, disabledAdvice, simulate }) {
      client.configure({ disabledAdvice, simulate });
      if (explain) explainer.explainFirstFrames();
    },

    async explain(timeout, evenIfUnused) {
      if (!usesWebGpu && !evenIfUnused) return null;
      const { problems, ...examination } = await explainer.explain(timeout ?? Infinity);
      return { examination, problems: problems.map(({ id }) => id) };
    },

    progress: () => explainer.progress ?? null,

    cancelExplain: () => explainer.cancel(),

    async snapshot(thenClear) {
      if (!usesWebGpu) return null;
      const { sources, problems, devices, scopes, objects, shaders } = await explainer.report();
      if (thenClear && !client.startAfresh) throw new Error('an older copy started recording first, and cannot clear');
      if (thenClear) client.startAfresh?.(true);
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

    list: loadedUrls,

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
