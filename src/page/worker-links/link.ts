/** The messages between a worker and its document. They travel on channels of our own, which the page never sees. */
import type { NativeReason } from '../../protocol/routes';
import type { ToEndpoint, FromEndpoint } from '../transport/endpoint';

/** Keeps the document's counts of workers up to date. */
export type WorkerNotice =
  | { type: 'started'; count: number; switchOn: boolean }
  /** The worker switch is on, but this worker had to start without the recorder. */
  | { type: 'native'; url: string; reason: NativeReason }
  /** A worker that started natively has loaded the standalone script. */
  | { type: 'joined'; url: string };

/** `adopt` carries the port of a nested worker, which from then on talks to the document directly. */
export type FromWorker = FromEndpoint | WorkerNotice | { type: 'adopt' };

/** A dedicated worker is linked by a port, and a shared or service worker by a broadcast channel. */
export type Link = MessagePort | BroadcastChannel;

/**
 * Where code that starts workers reports them: the document's Multiplexer, or in a worker the port that leads to it.
 */
export interface Upstream {
  notify(notice: WorkerNotice): void;
  addLink(port: MessagePort): void;
  /** A worker that is terminated cannot say that its pause is over, so its document does. */
  noteTerminated?(port: MessagePort): void;
  /** The latest settings, for a new worker to start with. */
  latestSettings(): ToEndpoint | null;
}

/** The Upstream for the workers that a worker starts. */
export function upstreamThrough(port: MessagePort, latestSettings: () => ToEndpoint | null): Upstream {
  return {
    notify: (notice) => port.postMessage(notice),
    addLink: (child) => port.postMessage({ type: 'adopt' } satisfies FromWorker, [child]),
    latestSettings,
  };
}
