/** The parent's side of starting a dedicated worker with the recorder inside. */
import type { WatchedWorkers } from '../hook/workers';
import { EventTarget, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';
import { createBootstrap, type RecorderScript } from './bootstrap';
import { Children } from '../worker-links/native-workers';
import { describe, type Started } from '../hook/worker-identity';
import { onGreeting } from '../transport/greeting';
import type { Host } from '../worker-links/link';
import { prepareObjectUrls } from './object-urls';
import { visibleObjection } from './policy';
import { prepareStandIns } from './pending-worker';
import { watchViolations } from './violations';

type Construct = (args: unknown[]) => Worker;

type Start = (construct: Construct, args: unknown[], started: Started) => Worker;

export interface WorkerSwitch {
  turnOn(): void;
  turnOff(): void;
}

/** Reads each member once, in the order in which the browser would. */
function readOptions(options: unknown): WorkerOptions | undefined {
  if (options === undefined || options === null) return undefined;
  const { credentials, name, type } = options as WorkerOptions;
  return { credentials, name, type };
}

function prepareStart(script: RecorderScript, host: Host, children: Children, NativeWorker: typeof Worker): Start {
  const standInFor = prepareStandIns();
  const keepAlive = prepareObjectUrls();
  /** Once a policy has stopped one attempt, another would only cause another violation report. */
  let blockedByPolicy = false;

  return (construct, args, started) => {
    const { url } = started;
    const startNatively = (reason: NativeReason, given: unknown[]): Worker => {
      const worker = construct(given);
      children.add(worker, started);
      host.tell({ type: 'native', url, reason });
      return worker;
    };

    const objection = visibleObjection(args[0], url) ?? (blockedByPolicy ? 'csp' : null);
    if (objection) return startNatively(objection, args);
    // The browser has its own words for options that are no object.
    if (typeof (args[1] ?? {}) !== 'object') return startNatively('not-loaded', args);

    const options = readOptions(args[1]);
    const module = options?.type === 'module';
    const bootstrap = createBootstrap(script, { url, module, state: host.state() });
    const violations = watchViolations();
    const release = keepAlive(url);
    let decided = false;
    let refused = false;

    function decide(): void {
      decided = true;
      for (const each of bootstrap) URL.revokeObjectURL(each);
    }

    let worker: Worker;
    try {
      worker = construct([bootstrap[0], options]);
    } catch {
      decide();
      violations.end();
      release();
      // If the options were at fault, or Trusted Types forbid the page's own string too, this throws as it should.
      return startNatively('csp', [args[0], options]);
    }

    const standIn = standInFor(worker, () => {
      if (decided) return;
      decide();
      violations.end();
      release();
    });

    function fallBack(reason: NativeReason | null): void {
      decide();
      refused = true;
      const replacement = new NativeWorker(url, options);
      children.add(replacement, started);
      standIn.settle(replacement);
      release();
      violations.end((blocked) => {
        blockedByPolicy ||= blocked;
        // A classic bootstrap imports nothing before it has decided, so only a policy can have stopped it.
        host.tell({ type: 'native', url, reason: reason ?? (blocked || !module ? 'csp' : 'not-loaded') });
      });
    }

    onGreeting(worker, (greeting, port) => {
      // A standalone script inside a recorded worker has nothing to add.
      if (decided) return port.close();
      if ('refused' in greeting) return fallBack(greeting.refused);
      decide();
      violations.end();
      release();
      host.adopt(port);
      standIn.settle();
    });

    const onError = (event: Event): void => {
      if (!event.isTrusted || (decided && !refused)) return;
      event.stopImmediatePropagation();
      event.preventDefault();
      if (!decided) fallBack(null);
    };
    EventTarget.prototype.addEventListener.call(worker, 'error', onError, true);
    return worker;
  };
}

/** Takes over the starting of workers. With the switch off, they start natively and are only counted. */
export function startWorkers(script: RecorderScript, host: Host, watched: WatchedWorkers<Worker>): WorkerSwitch {
  const { Native: NativeWorker } = watched;
  const children = new Children(() => host);
  let start: Start | undefined;
  let on = false;

  if (watched.count > 0) host.tell({ type: 'started', count: watched.count, switchOn: false });
  for (const early of watched.early.splice(0)) {
    if (early.started) early.onPort = children.expect(early.started, early.at);
    if (early.port) early.onPort?.(early.port);
  }

  watched.create = (construct, args) => {
    // Turned into a string once, here instead of in the browser.
    if (on && args.length > 0 && !describe(args)) args[0] = `${args[0]}`;
    const started = describe(args);
    const wrap = on && started && start;
    const worker = wrap ? wrap(construct, args, started) : construct(args);
    if (!wrap) children.add(worker, started);
    host.tell({ type: 'started', count: 1, switchOn: on });
    return worker;
  };

  return {
    turnOn() {
      if (!NativeWorker) return;
      start ??= prepareStart(script, host, children, NativeWorker);
      on = true;
    },
    turnOff() {
      on = false;
    },
  };
}
