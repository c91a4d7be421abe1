import { EventTarget, MessageChannel } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';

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
