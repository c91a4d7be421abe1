/** Pages declare globals of their own with these names, and libraries such as zone.js and fake timers replace them. */
export type Builtins = ReturnType<typeof takeBuiltins>;

/**
 * The realm's built-ins as they are now. The hook calls this on every page load, before the page's first script. It
 * names each one, since a loop over a list of names doubles the hook's time in Firefox.
 */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The type would repeat the list.
export function takeBuiltins() {
  const realm = globalThis;
  const { performance } = realm;
  const { now, timeOrigin } = performance;
  return {
    ArrayBuffer: realm.ArrayBuffer,
    CustomEvent: realm.CustomEvent,
    DataView: realm.DataView,
    Error: realm.Error,
    EventTarget: realm.EventTarget,
    Map: realm.Map,
    Math: realm.Math,
    MessageChannel: realm.MessageChannel,
    Object: realm.Object,
    Promise: realm.Promise,
    Proxy: realm.Proxy,
    Reflect: realm.Reflect,
    Set: realm.Set,
    Symbol: realm.Symbol,
    TypeError: realm.TypeError,
    URL: realm.URL,
    Uint8Array: realm.Uint8Array,
    Uint32Array: realm.Uint32Array,
    WeakMap: realm.WeakMap,
    WeakRef: realm.WeakRef,
    WeakSet: realm.WeakSet,
    clearTimeout: realm.clearTimeout,
    origin: realm.origin,
    reportError: realm.reportError,
    setTimeout: realm.setTimeout,
    structuredClone: realm.structuredClone,
    performance,
    parse: realm.JSON.parse,
    stringify: realm.JSON.stringify,
    warn: realm.console.warn,
    debug: realm.console.debug,
    /** Epoch milliseconds. */
    now: (): number => timeOrigin + now.call(performance),
  };
}
