/**
 * The library and the standalone script may load after the page has replaced a built-in. This finds the real one again.
 */
import type { Builtins } from './take-builtins';

/** Games often declare their own `Map`, `Set` or `Symbol`. The real ones are then taken from a new iframe. */
const BORROWABLE = ['Map', 'Set', 'Symbol', 'WeakMap', 'WeakRef', 'WeakSet'] as const;

const realm = globalThis;

function isNative(value: unknown): boolean {
  return typeof value === 'function' && isNative.toString.call(value).includes('[native code]');
}

function borrowFromFrame(taken: Builtins): Partial<Builtins> {
  const replaced = BORROWABLE.filter((name) => !isNative(taken[name]));
  const root = realm.document?.documentElement;
  if (replaced.length === 0 || !root) return {};
  const frame = root.appendChild(document.createElement('iframe'));
  try {
    const other = frame.contentWindow as unknown as Builtins;
    return taken.Object.fromEntries(replaced.map((name) => [name, other[name]]));
  } catch {
    // A sandboxed document may not look into its own frames. If what it has put there fails, that counts as a fault.
    return {};
  } finally {
    frame.remove();
  }
}

/**
 * Where fake timers have replaced the clock, the time is read from a new event and a new file, which they leave alone.
 */
function realClock(): Partial<Builtins> {
  if (isNative(realm.performance.now) || !realm.navigator?.gpu || !realm.File) return {};
  const { Event, File } = realm;
  const elapsed = (): number => new Event('').timeStamp;
  const start = new File([], '').lastModified - elapsed();
  return { now: () => start + elapsed() };
}

/** Where fake timers have replaced `setTimeout`, `AbortSignal.timeout` does its job. */
function realTimers({ setTimeout }: Builtins): Partial<Builtins> {
  if (isNative(setTimeout) || !realm.AbortSignal) return {};
  const { AbortSignal } = realm;
  const timers = {
    setTimeout(work: () => void, milliseconds = 0): AbortSignal {
      const signal = AbortSignal.timeout(milliseconds);
      signal.onabort = work;
      return signal;
    },
    clearTimeout(signal?: AbortSignal): void {
      if (signal) signal.onabort = null;
    },
  };
  return timers as unknown as Partial<Builtins>;
}

/** Node has no `reportError`. An exception from a timer is just as uncaught. */
function errorReporter({ reportError, setTimeout }: Builtins): Builtins['reportError'] {
  const rethrow = (error: unknown): never => {
    throw error;
  };
  return reportError ?? ((error) => setTimeout(rethrow, 0, error));
}

export function recoverBuiltins(taken: Builtins): Builtins {
  // Whatever the global is, an async function gives the language's own promise.
  const Promise = (async () => {})().constructor as PromiseConstructor;
  return {
    ...taken,
    Promise,
    reportError: errorReporter(taken),
    ...borrowFromFrame(taken),
    ...realClock(),
    ...realTimers(taken),
  };
}
