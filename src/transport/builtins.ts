/** Taken before the page's first script, since pages fake timers and declare globals of their own with these names. */
export let { EventTarget, URL, origin, setTimeout } = globalThis;
export let { parse, stringify } = JSON;

export const builtins = { EventTarget, URL, origin, setTimeout, parse, stringify };

/** For a script that runs after the page's own, and is given what the hook took. */
export function adoptBuiltins(taken: typeof builtins): void {
  ({ EventTarget, URL, origin, setTimeout, parse, stringify } = taken);
}
