/** What a worker and its document say to each other. It travels on ports of our own, never past the page's handlers. */
import { EventTarget, MessageChannel } from '../instrument/platform/builtins';
import type { NativeReason } from '../protocol/routes';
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

/** The one message that does take the worker's own way to its parent, where the first listener removes it. */
export type Greeting = { refused: NativeReason } | { linked: true };

const KEY = 'webgpu-errors:greeting';

export function greetParent(
  post: (message: unknown, transfer: Transferable[]) => void,
  greeting: Greeting,
): MessagePort {
  const { port1, port2 } = new MessageChannel();
  post({ [KEY]: greeting }, [port2]);
  return port1;
}

/** Call this before the page can add listeners of its own. */
export function onGreeting(worker: Worker, listener: (greeting: Greeting, port: MessagePort) => void): void {
  const intercept = (event: Event): void => {
    const { ports, isTrusted } = event as MessageEvent;
    // Looking at the ports first spares most messages from being deserialised on our account.
    const port = isTrusted && ports.length === 1 ? ports[0] : undefined;
    const greeting = port && ((event as MessageEvent).data as { [KEY]?: Greeting } | null)?.[KEY];
    if (!greeting) return;
    event.stopImmediatePropagation();
    listener(greeting, port);
  };
  EventTarget.prototype.addEventListener.call(worker, 'message', intercept, true);
}

/** The host of a worker's own workers. */
export function hostThrough(port: MessagePort, state: () => Downward | null): Host {
  return {
    tell: (news) => port.postMessage(news),
    adopt: (child) => port.postMessage({ type: 'adopt' } satisfies FromWorker, [child]),
    state,
  };
}
