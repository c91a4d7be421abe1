import { now } from '../../instrument/platform/builtins';
import { proxyConstructor, replace, type ConstructHandler } from '../../instrument/platform/patch';
import { onGreeting } from '../transport/greeting';
import { identifyWorker, type WorkerIdentity } from './worker-identity';

const MAX_EARLY_WORKERS = 1_000;

/** A worker that the page started before the recorder script had loaded. */
export interface EarlyWorker {
  /** What it was started with. Null if that could not be read without running the page's code. */
  started: WorkerIdentity | null;
  /** When it was started, in epoch milliseconds. */
  at: number;
  /**
   * The port from its greeting, if it has loaded the standalone script and sent one. That can happen before this
   * document has a recorder, because devtools on another tab of the origin can invite it at any time.
   */
  port?: MessagePort;
  onPort?: (port: MessagePort) => void;
}

export interface TrackedWorkers<Instance> {
  /** The constructor that was replaced. Undefined where the browser has none. */
  Native: typeof Worker | undefined;
  /** All the early workers, of which `early` keeps only the latest. */
  count: number;
  early: EarlyWorker[];
  /** Set by the recorder script, which from then on starts the workers. */
  create?: ConstructHandler<Instance>;
}

/** Replaces the constructor, to note each worker that the page starts. */
export function trackWorkers<Instance extends object>(name: 'Worker' | 'SharedWorker'): TrackedWorkers<Instance> {
  const Native = globalThis[name] as typeof Worker | undefined;
  const workers: TrackedWorkers<Instance> = { Native, count: 0, early: [] };
  if (!Native) return workers;

  const wrapper = proxyConstructor<Instance>(Native, (construct, args) => {
    if (workers.create) return workers.create(construct, args);
    const worker = construct(args);
    const early: EarlyWorker = { started: identifyWorker(args), at: now() };
    workers.count++;
    if (workers.early.push(early) > MAX_EARLY_WORKERS) workers.early.shift();
    onGreeting(worker as Worker, (_, port) => {
      early.port = port;
      early.onPort?.(port);
    });
    return worker;
  });
  replace(globalThis, name, wrapper);
  replace(Native.prototype, 'constructor', wrapper);
  return workers;
}
