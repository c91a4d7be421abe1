/** Taken before the page's first script, since pages do declare globals of their own with these names. */
export const { EventTarget, URL, origin } = globalThis;
