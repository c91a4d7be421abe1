/**
 * Our scripts in a document speak by events, which arrive synchronously, so before a pause, and can cross between the
 * page's world and the extension's.
 */

/**
 * These three go by way of `performance`, since document.open() erases the listeners of the window and of the nodes in
 * the document. The hook needs the recorder script; that has run; the relay offers its channel, as `relatedTarget`.
 */
export const RECORDER_NEEDED = 'webgpu-errors:summon';
export const RECORDER_LOADED = 'webgpu-errors:present';
export const CHANNEL_OFFERED = 'webgpu-errors:offer';

export interface Signals {
  /** True if a listener has cancelled the event. */
  send(target: EventTarget, type: string, detail?: unknown): boolean;
  listen(target: EventTarget, type: string, listener: (event: Event) => void): void;
}

/** Call this before the page can replace what it takes. */
export function takeSignals(): Signals {
  const { addEventListener, dispatchEvent } = globalThis.EventTarget.prototype;
  const Signal = globalThis.CustomEvent;
  return {
    send: (target, type, detail) => !dispatchEvent.call(target, new Signal(type, { detail, cancelable: true })),
    listen: (target, type, listener) => addEventListener.call(target, type, listener),
  };
}
