/**
 * A signal is a DOM event by which our scripts in one document talk to each other. Events arrive synchronously, so one
 * that is sent just before the debugger pauses still gets through. They also cross between the page's world, where the
 * hook and the recorder run, and the extension's world, where the relay runs.
 */

// The target of these is `performance`, since document.open() erases the listeners of the window and of the nodes
// in the document.

/** From the hook to the relay: the page has asked for an adapter, so load the recorder script. */
export const RECORDER_NEEDED = 'webgpu-errors:summon';
/** From the recorder script to the relay: it has run, and is ready for the handover. */
export const RECORDER_LOADED = 'webgpu-errors:present';
/** From the relay to the hook: `relatedTarget` is the node on which the recorder can reach the relay. */
export const CHANNEL_OFFERED = 'webgpu-errors:offer';
/** From the script that undoes the hook to the relay, which cancels it if the site is switched off. */
export const IS_SITE_OFF = 'webgpu-errors:is-off';
/** From the relay to that script, when it learns that the site is switched off. */
export const SITE_OFF = 'webgpu-errors:off';

export interface Signals {
  /** True if a listener has cancelled the event. */
  send(target: EventTarget, type: string, detail?: unknown): boolean;
  listen(target: EventTarget, type: string, listener: (event: Event) => void): void;
}

/** Keeps the browser's event methods. Call it before the page's first script, which may replace them. */
export function takeSignals(): Signals {
  const { addEventListener, dispatchEvent } = globalThis.EventTarget.prototype;
  const Signal = globalThis.CustomEvent;
  return {
    send: (target, type, detail) => !dispatchEvent.call(target, new Signal(type, { detail, cancelable: true })),
    listen: (target, type, listener) => addEventListener.call(target, type, listener),
  };
}
