/** Code that runs in the page takes every built-in from here. The linter forbids the bare globals. */
import { recoverBuiltins } from './recover-builtins';
import { takeBuiltins, type Builtins } from './take-builtins';

/** The build defines this in the hook, which runs before the page and has nothing to recover. */
declare const WEBGPU_ERRORS_HOOK: boolean | undefined;
/** The extension's recorder script loads late, and is given what the hook took. */
declare const webgpuErrorsBuiltins: Builtins | undefined;

export const builtins: Builtins =
  typeof WEBGPU_ERRORS_HOOK === 'boolean'
    ? takeBuiltins()
    : typeof webgpuErrorsBuiltins === 'object'
      ? webgpuErrorsBuiltins
      : recoverBuiltins(takeBuiltins());

// One at a time, so that a bundle keeps only those that it uses.
export const ArrayBuffer = builtins.ArrayBuffer;
export const CustomEvent = builtins.CustomEvent;
export const DataView = builtins.DataView;
export const Error = builtins.Error;
export const EventTarget = builtins.EventTarget;
export const Map = builtins.Map;
export const Math = builtins.Math;
export const MessageChannel = builtins.MessageChannel;
export const Object = builtins.Object;
export const Promise = builtins.Promise;
export const Proxy = builtins.Proxy;
export const Reflect = builtins.Reflect;
export const Set = builtins.Set;
export const Symbol: SymbolConstructor = builtins.Symbol;
export const TypeError = builtins.TypeError;
export const URL = builtins.URL;
export const Uint8Array = builtins.Uint8Array;
export const Uint32Array = builtins.Uint32Array;
export const WeakMap = builtins.WeakMap;
export const WeakRef = builtins.WeakRef;
export const WeakSet = builtins.WeakSet;
export const clearTimeout = builtins.clearTimeout;
export const debug = builtins.debug;
export const now = builtins.now;
export const origin = builtins.origin;
export const parse = builtins.parse;
export const performance = builtins.performance;
export const reportError = builtins.reportError;
export const setTimeout = builtins.setTimeout;
export const stringify = builtins.stringify;
export const structuredClone = builtins.structuredClone;
export const warn = builtins.warn;

// A literal leads to its real class at any time, so the hook need not make Firefox build these on every page load.
export const Array = [].constructor as ArrayConstructor;
export const Boolean = true.constructor as BooleanConstructor;
export const Function = (() => {}).constructor as FunctionConstructor;
export const Number = (0).constructor as NumberConstructor;
export const RegExp = /./.constructor as RegExpConstructor;
export const String = ''.constructor as StringConstructor;

// A browser builds each of these on first access, which would slow every page's load. So they are taken only when the
// recorder starts. A page's `class Event` does not reach them, since it is no property of the global object.
export const Blob = globalThis.Blob;
export const BroadcastChannel = globalThis.BroadcastChannel;
export const ErrorEvent = globalThis.ErrorEvent;
export const Event = globalThis.Event;
export const FinalizationRegistry = globalThis.FinalizationRegistry;
export const MessageEvent = globalThis.MessageEvent;
export const MessagePort = globalThis.MessagePort;
export const OffscreenCanvas = globalThis.OffscreenCanvas;
export const addEventListener = globalThis.addEventListener;
export const removeEventListener = globalThis.removeEventListener;
export const scheduler = globalThis.scheduler;
