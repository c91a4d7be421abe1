/** Pages declare globals of their own with these names, and libraries such as zone.js and fake timers replace them. */
const NAMES = [
  'Array',
  'ArrayBuffer',
  'Boolean',
  'CustomEvent',
  'DataView',
  'Error',
  'EventTarget',
  'Function',
  'Map',
  'Math',
  'MessageChannel',
  'Number',
  'Object',
  'Promise',
  'Proxy',
  'Reflect',
  'RegExp',
  'Set',
  'String',
  'Symbol',
  'TypeError',
  'URL',
  'Uint8Array',
  'Uint32Array',
  'WeakMap',
  'WeakRef',
  'WeakSet',
  'clearTimeout',
  'origin',
  'performance',
  'reportError',
  'setTimeout',
  'structuredClone',
] as const;

export type Builtins = Pick<typeof globalThis, (typeof NAMES)[number]> &
  Pick<JSON, 'parse' | 'stringify'> &
  Pick<Console, 'warn' | 'debug'> & {
    /** Epoch milliseconds. */
    now(): number;
  };

/** The realm's built-ins as they are now. The hook calls this on every page load, before the page's first script. */
export function takeBuiltins(): Builtins {
  const realm = globalThis;
  const { parse, stringify } = realm.JSON;
  const { warn, debug } = realm.console;
  const { performance } = realm;
  const { now, timeOrigin } = performance;
  const taken: Record<string, unknown> = {
    parse,
    stringify,
    warn,
    debug,
    now: () => timeOrigin + now.call(performance),
  };
  for (const name of NAMES) taken[name] = realm[name];
  return taken as unknown as Builtins;
}
