export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

interface Host {
  now(): number;
  setTimeout(work: () => void, milliseconds: number): unknown;
  warn(message: string): void;
  debug(...parts: unknown[]): void;
}

let captured: Host | undefined;

/** The realm's own functions, taken when the recorder starts: pages fake timers and spy on the console. */
export function host(): Host {
  if (captured) return captured;
  const origin = performance.timeOrigin;
  const elapsed = performance.now.bind(performance);
  return (captured = {
    now: () => origin + elapsed(),
    setTimeout: setTimeout.bind(globalThis),
    warn: console.warn.bind(console),
    debug: console.debug.bind(console),
  });
}

export function prototypeOf(type: string): Record<string, unknown> | undefined {
  // Pages and libraries use this one name for things of their own.
  const gpu = type === 'GPU' && globalThis.navigator?.gpu;
  if (gpu) return Object.getPrototypeOf(gpu) as Record<string, unknown>;
  return (globalThis as unknown as Record<string, { prototype?: Record<string, unknown> } | undefined>)[type]
    ?.prototype;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
