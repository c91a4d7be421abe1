/** The channel between the recorder script and the relay: events on a detached node, which survive document.open(). */
import type { Signals } from './signals';

export interface Channel<Out extends string, In extends string> {
  /** True if the other side was there and answered true. */
  send(type: Out, text?: string): boolean;
  on(type: In, listener: (text: string) => boolean): void;
}

/** `wanted`: the page uses WebGPU, and the recorder needs settings. */
export type FromRecorder = 'wanted' | 'update' | 'summary';
/**
 * `roll-call`: the background's check, each second while devtools are open, of who has something to report.
 * `worker-switch`: this origin's workers are to be recorded.
 */
export type FromRelay = 'command' | 'roll-call' | 'worker-switch';

export function channelOn<Out extends string, In extends string>(
  node: EventTarget,
  signals: Signals,
): Channel<Out, In> {
  return {
    // In Firefox, a string can cross between the page's world and the extension's as it is, but an object cannot.
    send: (type, text = '') => signals.send(node, type, text),
    on(type, listener) {
      signals.listen(node, type, (event) => {
        const { detail } = event as CustomEvent<unknown>;
        if (typeof detail === 'string' && listener(detail)) event.preventDefault();
      });
    },
  };
}
