/**
 * The channel between the hook (the page's world) and the relay (the extension's). It is events on a node that is in no
 * document: events arrive synchronously, so before a pause, and document.open() erases only the listeners of the
 * window and of nodes in the document.
 */

export interface Channel<Out extends string, In extends string> {
  /** True if the other side was there and answered true. */
  send(type: Out, text?: string): boolean;
  on(type: In, listener: (text: string) => boolean): void;
}

export type FromHook = 'wanted' | 'update' | 'summary';
/** `worker-switch`: this origin's workers are to be recorded. */
export type FromRelay = 'command' | 'roll-call' | 'worker-switch';

const OFFER = 'webgpu-errors:offer';
const ASK = 'webgpu-errors:ask';

function channelOn<Out extends string, In extends string>(node: EventTarget): Channel<Out, In> {
  // Taken now, before the page can replace them.
  const dispatch = node.dispatchEvent.bind(node);
  const listen = node.addEventListener.bind(node);
  const Message = CustomEvent;
  return {
    // Only a string crosses worlds in Firefox without being exported.
    send: (type, text = '') => !dispatch(new Message(type, { detail: text, cancelable: true })),
    on(type, listener) {
      listen(type, (event) => {
        const { detail } = event as CustomEvent<unknown>;
        if (typeof detail === 'string' && listener(detail)) event.preventDefault();
      });
    },
  };
}

/** Both scripts run before the page's own, but browsers promise no order between them. */
export function offerChannel(onOpen: () => void): Channel<FromRelay, FromHook> & { offer(): void } {
  const node = document.createTextNode('');
  function offer(): boolean {
    const accepted = !window.dispatchEvent(new FocusEvent(OFFER, { relatedTarget: node, cancelable: true }));
    if (accepted) onOpen();
    return accepted;
  }
  return {
    ...channelOn(node),
    offer() {
      if (!offer()) window.addEventListener(ASK, offer, { once: true });
    },
  };
}

export function acceptChannel(onOpen: (channel: Channel<FromHook, FromRelay>) => void): void {
  const accept = (event: Event): void => {
    const node = (event as FocusEvent).relatedTarget;
    if (!node) return;
    event.preventDefault();
    onOpen(channelOn(node));
  };
  window.addEventListener(OFFER, accept, { once: true });
  window.dispatchEvent(new Event(ASK));
}
