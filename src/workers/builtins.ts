/** Taken before the page's first script, since pages do declare globals of their own with these names. */
export const { Blob, Event, EventTarget, MessageEvent, URL, origin } = globalThis;
