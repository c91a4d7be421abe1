import { now, Proxy, Reflect } from '../../instrument/platform/builtins';
import { describe, type Started } from './worker-identity';
import type { Create } from './intercept';
import { onGreeting } from '../transport/greeting';

const MOST_KEPT = 1_000;

/** A worker that was started before the recorder script came. */
export interface EarlyWorker {
  started: Started | null;
  /** Epoch milliseconds. */
  at: number;
  /** It has loaded the standalone script, and greeted. Devtools on another tab can prompt that at any time. */
  port?: MessagePort;
  onPort?: (port: MessagePort) => void;
}

export interface WatchedWorkers<Instance> {
  Native: typeof Worker | undefined;
  count: number;
  early: EarlyWorker[];
  /** Set by the recorder script, which from then on starts the workers. */
  create?: Create<Instance>;
}

/** Notes each worker that the page starts. A Proxy keeps the constructor's name, prototype and native-looking source. */
export function watchWorkers<Instance extends object>(name: 'Worker' | 'SharedWorker'): WatchedWorkers<Instance> {
  const Native = globalThis[name] as typeof Worker | undefined;
  const workers: WatchedWorkers<Instance> = { Native, count: 0, early: [] };
  if (!Native) return workers;

  (globalThis as Record<string, unknown>)[name] = Native.prototype.constructor = new Proxy(Native, {
    construct(target, args: unknown[], newTarget) {
      const construct = (given: unknown[]): Instance => Reflect.construct(target, given, newTarget) as Instance;
      if (workers.create) return workers.create(construct, args);
      const worker = construct(args);
      const early: EarlyWorker = { started: describe(args), at: now() };
      workers.count++;
      if (workers.early.push(early) > MOST_KEPT) workers.early.shift();
      onGreeting(worker as Worker, (_, port) => {
        early.port = port;
        early.onPort?.(port);
      });
      return worker;
    },
  });
  return workers;
}
