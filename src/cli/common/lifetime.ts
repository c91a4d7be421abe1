import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Owns the browsers and servers of one run, and closes them however the run ends. */
export class Lifetime {
  readonly #closers = new Set<() => Promise<void>>();
  #ending: Promise<void> | undefined;

  /** Takes the promise of a resource, so that one still starting is closed too. */
  async own<T>(starting: Promise<T>, close: (resource: T) => unknown): Promise<Owned<T>> {
    let closing: Promise<void> | undefined;
    const release = (): Promise<void> =>
      (closing ??= Promise.allSettled([starting.then(close)]).then(() => void this.#closers.delete(release)));
    this.#closers.add(release);
    return { resource: await starting, release };
  }

  get ending(): boolean {
    return this.#ending !== undefined;
  }

  end(): Promise<void> {
    return (this.#ending ??= this.#closeAll());
  }

  async #closeAll(): Promise<void> {
    while (this.#closers.size > 0) await Promise.all([...this.#closers].map((close) => close()));
  }
}

export interface Owned<T> {
  resource: T;
  release(): Promise<void>;
}

/** On a signal such as Ctrl-C, closes everything and then exits with the code that a shell expects for that signal. */
export async function withLifetime<T>(run: (lifetime: Lifetime) => Promise<T>): Promise<T> {
  const lifetime = new Lifetime();
  let interrupted: Promise<never> | undefined;
  // Under npm one Ctrl-C arrives twice, so a second signal does not cut the closing short. Closing has a time limit.
  const onSignal = (signal: NodeJS.Signals): void => {
    interrupted ??= lifetime.end().then(() => process.exit(128 + constants.signals[signal]));
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await run(lifetime);
  } finally {
    await lifetime.end();
    await interrupted;
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
