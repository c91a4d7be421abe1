import { EventTarget, MessageChannel } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';

/**
 * A worker's first message to its parent, which carries the MessagePort for all later ones. It is the only message of
 * ours that goes through the worker's own `postMessage`, so `onGreeting` hides it from the page. `refused` means that
 * the worker cannot be recorded, and must be started again natively.
 */
export type Greeting = { refused: NativeReason } | { linked: true };

const KEY = 'webgpu-errors:greeting';

/** Gives the worker's end of the new port. */
export function greetParent(
  post: (message: unknown, transfer: Transferable[]) => void,
  greeting: Greeting,
): MessagePort {
  const { port1, port2 } = new MessageChannel();
  post({ [KEY]: greeting }, [port2]);
  return port1;
}

/** Call this before the page can add listeners to the worker, so that ours runs first and can stop the event. */
export function onGreeting(worker: Worker, listener: (greeting: Greeting, port: MessagePort) => void): void {
  const intercept = (event: MessageEvent<{ [KEY]?: Greeting } | null>): void => {
    // Reading `data` deserialises the message. Checking the ports first avoids that for most of the page's messages.
    const greeting = event.isTrusted && event.ports.length === 1 && event.data?.[KEY];
    if (!greeting) return;
    event.stopImmediatePropagation();
    listener(greeting, event.ports[0]!);
  };
  EventTarget.prototype.addEventListener.call(worker, 'message', intercept as EventListener, true);
}
