/** What a worker and its document say to each other. It travels on ports of our own, never past the page's handlers. */
import type { NativeReason } from '../../protocol/routes';
import type { Downward, Upward } from '../transport/endpoint';

export type WorkerNews =
  | { type: 'started'; count: number; switchOn: boolean }
  | { type: 'native'; url: string; reason: NativeReason }
  /** A worker that started natively has loaded the standalone script. */
  | { type: 'joined'; url: string };

/** `adopt` carries the port of a nested worker, which from then on speaks to the page directly. */
export type FromWorker = Upward | WorkerNews | { type: 'adopt' };

export type Link = MessagePort | BroadcastChannel;

/** A realm that starts workers: the page, or a worker that passes everything up to it. */
export interface Host {
  tell(news: WorkerNews): void;
  adopt(port: MessagePort): void;
  /** The latest settings, for a new worker to start with. */
  state(): Downward | null;
}

/** The host of a worker's own workers. */
export function hostThrough(port: MessagePort, state: () => Downward | null): Host {
  return {
    tell: (news) => port.postMessage(news),
    adopt: (child) => port.postMessage({ type: 'adopt' } satisfies FromWorker, [child]),
    state,
  };
}
