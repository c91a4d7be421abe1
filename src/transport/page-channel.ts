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

/** `worker-switch` asks whether this origin's workers are to be recorded. */
export type FromHook = 'wanted' | 'update' | 'summary' | 'worker-switch';
export type FromRelay = 'command' | 'roll-call';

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
export function offerChannel(): Channel<FromRelay, FromHook> {
  const node = document.createTextNode('');
  const offer = (): boolean => !window.dispatchEvent(new FocusEvent(OFFER, { relatedTarget: node, cancelable: true }));
  // The relay's listeners are in place by the time that a later hook asks.
  if (!offer()) window.addEventListener(ASK, offer, { once: true });
  return channelOn(node);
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
