import type { AttachOptions, Client } from '../../instrument/client';
import { Promise } from '../../instrument/platform/builtins';
import { DEFAULT_SETTINGS, type Settings, type Update } from '../../protocol/messages';
import type { BackgroundToRelay } from '../../protocol/routes';
import { giveUpAfter } from './timeout';
import { countEntries, serialize } from './serialize';

export type Downward = BackgroundToRelay;

/** `wanted`: WebGPU is in use here, and settings are awaited. */
export type Upward = { type: 'wanted' } | { type: 'update'; text: string } | { type: 'uncaptured'; count: number };

/** The extension's client of one realm's recorder. */
export interface Endpoint {
  receive(message: Downward): void;
  adopt: Client['adopt'];
  /** Sends what has not gone out yet, when the realm is about to end. */
  flush(): void;
  detach(): void;
}

export type Attach = (options: AttachOptions) => Client;

const IDLE: Settings = { ...DEFAULT_SETTINGS, mode: 'idle' };

const WAIT_FOR_SETTINGS_MS = 1_000;

/**
 * How many problems are sent at once, and not with the next batch. A worker can be terminated without notice, and
 * Chromium may have cut a page's line to the extension by the time of its `pagehide`.
 */
const URGENT_PROBLEMS = 100;

export function createEndpoint(attach: Attach, send: (message: Upward) => void): Endpoint {
  let watched = false;
  let used = false;
  let subscribed = false;
  let answered = false;
  let waiting: Promise<void> | undefined;
  let release: (() => void) | undefined;
  let uncaptured = 0;
  let urgent = URGENT_PROBLEMS;

  function stopWaiting(): void {
    answered = true;
    release?.();
  }

  function use(): void {
    if (used) return;
    used = true;
    subscribe();
    send({ type: 'wanted' });
  }

  const client = attach({
    settings: IDLE,
    onRequest() {
      use();
      if (answered) return undefined;
      return (waiting ??= new Promise((resolve) => {
        release = resolve;
        giveUpAfter(WAIT_FOR_SETTINGS_MS, () => !answered, stopWaiting);
      }));
    },
  });

  /** Not before it is needed, since it sets up the record, and every page load would pay for that. */
  function subscribe(): void {
    if (subscribed) return;
    subscribed = true;
    client.subscribe(forward);
    client.onProblem(() => urgent-- > 0 && client.flush());
  }

  function forward(update: Update): void {
    // A document that has nothing to do with WebGPU is not worth a place in the panel, or a port.
    if (!used && countEntries(update) === 0) return;
    use();
    if (update.source.uncaptured !== uncaptured) {
      uncaptured = update.source.uncaptured;
      send({ type: 'uncaptured', count: uncaptured });
    }
    if (watched) for (const text of serialize(update)) send({ type: 'update', text });
  }

  return {
    receive(message) {
      switch (message.type) {
        case 'settings':
        case 'unwatched':
          watched = message.type === 'settings';
          if (watched) subscribe();
          client.configure(message.type === 'settings' ? message.settings : IDLE);
          return stopWaiting();
        case 'resend':
          return client.resend();
        case 'clear':
          return client.clear();
        case 'rearm':
          return client.rearm();
      }
    },
    adopt: (requests) => client.adopt(requests),
    flush: () => client.flush(),
    detach() {
      stopWaiting();
      client.detach();
    },
  };
}
