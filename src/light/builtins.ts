/**
 * The build puts this in the place of `platform/builtins.ts`, whose search for replaced built-ins would take a tenth of
 * the entry's size, and can add an iframe on import. This code does without `Map` and `Set`, which pages replace most.
 */
export const {
  Array,
  CustomEvent,
  Error,
  JSON,
  Math,
  MessageChannel,
  Object,
  Promise,
  Proxy,
  Reflect,
  String,
  Symbol,
  TypeError,
  WeakMap,
  WeakRef,
  performance,
  setTimeout,
} = globalThis;
