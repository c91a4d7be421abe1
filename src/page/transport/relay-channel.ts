/** The channel between the recorder script and the relay: events on a node that is in no document. */
import type { Signals } from './signals';

export interface Channel<Out extends string, In extends string> {
  /** True if the other side was there and answered true. */
  send(type: Out, text?: string): boolean;
  on(type: In, listener: (text: string) => boolean): void;
}

export type FromRecorder = 'wanted' | 'update' | 'summary';
/** `worker-switch`: this origin's workers are to be recorded. */
export type FromRelay = 'command' | 'roll-call' | 'worker-switch';

export function channelOn<Out extends string, In extends string>(
  node: EventTarget,
  signals: Signals,
): Channel<Out, In> {
  return {
    // Only a string crosses worlds in Firefox without being exported.
    send: (type, text = '') => signals.send(node, type, text),
    on(type, listener) {
      signals.listen(node, type, (event) => {
        const { detail } = event as CustomEvent<unknown>;
        if (typeof detail === 'string' && listener(detail)) event.preventDefault();
      });
    },
  };
}
