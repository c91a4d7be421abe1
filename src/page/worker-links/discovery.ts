import { addEventListener, BroadcastChannel, Uint32Array } from '../../instrument/platform/builtins';

/**
 * The channel on which the extension finds workers that have loaded the standalone script or the library. Every
 * document and worker of the origin hears it, so it carries no records. Its name and messages are shared between
 * releases.
 */
const CHANNEL_NAME = 'webgpu-errors:lobby:1';

/** A worker says that it exists. */
export interface Announcement {
  type: 'here';
  id: string;
  kind: 'worker' | 'shared-worker' | 'service-worker';
  url: string;
  name: string;
  /** Its `performance.timeOrigin`, in epoch milliseconds. */
  born: number;
}

export type DiscoveryMessage =
  /** Asks every worker for its Announcement. */
  | { type: 'call' }
  | Announcement
  /** Asks one worker to link up: on the broadcast channel named `channel`, or without one by greeting its parent. */
  | { type: 'invite'; to: string; channel?: string };

export const randomId = (): string => globalThis.crypto.getRandomValues(new Uint32Array(2)).join('-');

export interface DiscoveryChannel {
  post(message: DiscoveryMessage): void;
  close(): void;
}

export function openDiscoveryChannel(listener: (message: DiscoveryMessage) => void): DiscoveryChannel {
  let channel: BroadcastChannel | null = null;

  function open(): void {
    try {
      channel ??= new BroadcastChannel(CHANNEL_NAME);
      channel.onmessage = ({ data }: MessageEvent<DiscoveryMessage | null>): void => void (data && listener(data));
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
    // The browser evicts a page from the back/forward cache when a message arrives for it.
    addEventListener('pagehide', close, true);
    addEventListener('pageshow', open, true);
  }
  return { post: (message) => channel?.postMessage(message), close };
}
