import { addEventListener, BroadcastChannel, Uint32Array } from '../../instrument/platform/builtins';

/**
 * Where workers that have loaded the standalone script or the library meet the extension. Every document and worker of
 * the origin hears this channel, so it carries introductions only, and no records.
 */
export const LOBBY = 'webgpu-errors:lobby:1';

export interface Introduction {
  type: 'here';
  id: string;
  kind: 'worker' | 'shared-worker' | 'service-worker';
  url: string;
  name: string;
  /** Epoch milliseconds. */
  born: number;
}

export type LobbyMessage =
  | { type: 'call' }
  | Introduction
  /** With `channel`, the worker is to speak there; without, it is to greet its parent. */
  | { type: 'invite'; to: string; channel?: string };

export const randomId = (): string => globalThis.crypto.getRandomValues(new Uint32Array(2)).join('-');

export interface Lobby {
  say(message: LobbyMessage): void;
  close(): void;
}

export function enterLobby(listener: (message: LobbyMessage) => void): Lobby {
  let channel: BroadcastChannel | null = null;

  function open(): void {
    try {
      channel ??= new BroadcastChannel(LOBBY);
      channel.onmessage = ({ data }: MessageEvent<LobbyMessage | null>): void => void (data && listener(data));
    } catch {
      // Firefox has no channels for an origin whose storage is blocked.
    }
  }

  function close(): void {
    channel?.close();
    channel = null;
  }

  open();
  if ('document' in globalThis) {
    // A message for a page in the back/forward cache would evict it.
    addEventListener('pagehide', close, true);
    addEventListener('pageshow', open, true);
  }
  return { say: (message) => channel?.postMessage(message), close };
}
