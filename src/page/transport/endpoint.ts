import type { AttachOptions, Client } from '../../instrument/client';
import { Promise } from '../../instrument/platform/builtins';
import { DEFAULT_SETTINGS, type ExplainAnswer, type Settings, type Update } from '../../protocol/messages';
import type { BackgroundToRelay, SiteOff } from '../../protocol/routes';
import { CountedProblems } from './counted-problems';
import { countEntries, serialize } from './serialize';
import { giveUpAfter } from './timeout';

export type ToEndpoint = BackgroundToRelay | SiteOff;

/**
 * `wanted`: this document or worker uses WebGPU, and needs settings. `uncaptured` is for the badge. A worker's
 * standalone script may be of another release than the extension, and earlier releases know only its `count`.
 */
export type FromEndpoint =
  { type: 'wanted' } | { type: 'update'; text: string } | { type: 'uncaptured'; count: number; problems?: string[] };

/** Connects the recorder of one document or worker to the extension: commands go in, and updates come out. */
export interface Endpoint {
  receive(message: ToEndpoint): void;
  adopt: Client['adopt'];
  /** Sends the pending batch at once. For a worker that is about to close. */
  flush(): void;
  detach(): void;
}

export type Attach = (options: AttachOptions) => Client;

const IDLE: Settings = { ...DEFAULT_SETTINGS, mode: 'idle' };

const WAIT_FOR_SETTINGS_MS = 1_000;

/**
 * This many problems are each sent immediately, instead of with the next batch, which may never go out. A worker can be
 * terminated without notice, and Chromium may have disconnected a page from the extension before its `pagehide`.
 */
const IMMEDIATE_PROBLEMS = 100;

export function createEndpoint(attach: Attach, send: (message: FromEndpoint) => void): Endpoint {
  /** Devtools are open on the tab. */
  let watched = false;
  let usesWebGpu = false;
  let subscribed = false;
  let isDetached = false;
  let doneWaiting = false;
  let settingsArrived: Promise<void> | undefined;
  let resolveSettings: (() => void) | undefined;
  let uncaptured = 0;
  const counted = new CountedProblems();
  let immediateLeft = IMMEDIATE_PROBLEMS;
  /** Set once the panel has asked "Why is nothing drawn?", until it stops recording. */
  let explain: ExplainAnswer | undefined;

  function stopWaiting(): void {
    doneWaiting = true;
    resolveSettings?.();
  }

  function noteWebGpuUse(): void {
    if (usesWebGpu) return;
    usesWebGpu = true;
    subscribe();
    send({ type: 'wanted' });
  }

  const client = attach({
    settings: IDLE,
    onRequest() {
      noteWebGpuUse();
      if (doneWaiting) return undefined;
      return (settingsArrived ??= new Promise((resolve) => {
        resolveSettings = resolve;
        giveUpAfter(WAIT_FOR_SETTINGS_MS, () => !doneWaiting, stopWaiting);
      }));
    },
  });

  /** Subscribing makes the recorder set up its record, which slows a page's load. So it waits until it is needed. */
  function subscribe(): void {
    if (subscribed) return;
    subscribed = true;
    client.subscribe(forward);
    client.onProblem(() => immediateLeft-- > 0 && client.flush());
  }

  function forward(update: Update): void {
    // A document that never uses WebGPU gets no row in the panel, and opens no port to the background.
    if (!usesWebGpu && countEntries(update) === 0) return;
    noteWebGpuUse();
    if (counted.apply(update) || update.source.uncaptured !== uncaptured) {
      uncaptured = update.source.uncaptured;
      send({ type: 'uncaptured', count: uncaptured, problems: counted.signatures });
    }
    if (watched) for (const text of serialize({ ...update, explain })) send({ type: 'update', text });
  }

  function explainNextFrame(request: string, timeout: number): void {
    if (!usesWebGpu) return;
    void client.explain?.(timeout);
    explain = { request, unable: !client.explain };
    // The panel waits for an answer, and joining an examination under way makes no update.
    client.resend();
  }

  /** The panel's examination must not go on for nobody. One that the page has asked for is the page's business. */
  function leaveExamination(): void {
    if (explain) client.cancelExplain?.();
    explain = undefined;
  }

  function configure(settings: Settings): void {
    if (settings.mode === 'idle') leaveExamination();
    else if (settings.explain) explain ??= { request: null, unable: !client.explain };
    client.configure(settings);
  }

  function detach(): void {
    isDetached = true;
    leaveExamination();
    stopWaiting();
    client.detach();
  }

  return {
    receive(message) {
      if (isDetached) return;
      switch (message.type) {
        case 'settings':
        case 'unwatched':
          watched = message.type === 'settings';
          if (watched) subscribe();
          configure(message.type === 'settings' ? message.settings : IDLE);
          return stopWaiting();
        case 'resend':
          return client.resend();
        case 'recipe':
          return client.sendRecipe?.(message.problem);
        case 'clear':
          return client.clear();
        case 'rearm':
          return client.rearm();
        case 'overview':
          return client.sendOverview?.();
        case 'explain':
          return explainNextFrame(message.request, message.timeout);
        case 'cancel-explain':
          return client.cancelExplain?.();
        case 'lose-devices':
          return client.loseDevices?.();
        case 'site-off':
          return detach();
      }
    },
    adopt: (requests) => client.adopt(requests),
    flush: () => client.flush(),
    detach,
  };
}
