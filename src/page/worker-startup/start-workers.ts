/** The parent's side of starting a dedicated worker with the recorder inside. */
import { EventTarget, URL } from '../../instrument/platform/builtins';
import type { NativeReason } from '../../protocol/routes';
import { identifyWorker, type WorkerIdentity } from '../hook/worker-identity';
import type { TrackedWorkers } from '../hook/workers';
import { onGreeting } from '../transport/greeting';
import type { Upstream } from '../worker-links/link';
import { NativeWorkers } from '../worker-links/native-workers';
import { createBootstrap, type RecorderScript } from './bootstrap';
import { prepareObjectUrls } from './object-urls';
import { preparePendingWorkers } from './pending-worker';
import { nativeReasonBeforeTrying } from './security-policy';
import { prepareViolationHiding } from './violations';

type Construct = (args: unknown[]) => Worker;

type Start = (construct: Construct, args: unknown[], started: WorkerIdentity) => Worker;

/** The user's choice, for each origin, of whether workers start with the recorder inside. */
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

function prepareStart(
  script: RecorderScript,
  upstream: Upstream,
  nativeWorkers: NativeWorkers,
  NativeWorker: typeof Worker,
): Start {
  const holdMessages = preparePendingWorkers();
  const keepAlive = prepareObjectUrls();
  const hideViolations = prepareViolationHiding();
  /** Once a policy has stopped one attempt, another would only cause another violation report. */
  let blockedByPolicy = false;

  return (construct, args, started) => {
    const { url } = started;
    const startNatively = (reason: NativeReason, given: unknown[]): Worker => {
      const worker = construct(given);
      nativeWorkers.add(worker, started);
      upstream.notify({ type: 'native', url, reason });
      return worker;
    };

    const knownReason = nativeReasonBeforeTrying(args[0], url) ?? (blockedByPolicy ? 'csp' : null);
    if (knownReason) return startNatively(knownReason, args);
    // Options that are not an object go to the browser, so that the page gets its own error.
    if (typeof (args[1] ?? {}) !== 'object') return startNatively('not-loaded', args);

    const options = readOptions(args[1]);
    const module = options?.type === 'module';
    const bootstrap = createBootstrap(script, { url, module, settings: upstream.latestSettings() });
    const violations = hideViolations();
    const releaseUrl = keepAlive(url);
    /** It is known whether the bootstrap will run the page's script. */
    let decided = false;
    let refused = false;
    let link: MessagePort | undefined;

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
      releaseUrl();
      // If the options are invalid, or Trusted Types forbid the page's own URL too, this throws as it does natively.
      return startNatively('csp', [args[0], options]);
    }

    const pending = holdMessages(worker, () => {
      if (link) upstream.noteTerminated?.(link);
      if (decided) return;
      decide();
      violations.end();
      releaseUrl();
    });

    function fallBack(reason: NativeReason | null): void {
      decide();
      refused = true;
      const replacement = new NativeWorker(url, options);
      nativeWorkers.add(replacement, started);
      pending.settle(replacement);
      releaseUrl();
      violations.end((blocked) => {
        blockedByPolicy ||= blocked;
        // A classic bootstrap imports nothing before it has decided, so only a policy can have stopped it.
        upstream.notify({ type: 'native', url, reason: reason ?? (blocked || !module ? 'csp' : 'not-loaded') });
      });
    }

    onGreeting(worker, (greeting, port) => {
      // A second greeting comes from a standalone script in a recorded worker, whose recorder is linked already.
      if (decided) return port.close();
      if ('refused' in greeting) return fallBack(greeting.refused);
      decide();
      violations.end();
      releaseUrl();
      upstream.addLink((link = port));
      pending.settle();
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
export function startWorkers(
  script: RecorderScript,
  upstream: Upstream,
  tracked: TrackedWorkers<Worker>,
): WorkerSwitch {
  const { Native: NativeWorker } = tracked;
  const nativeWorkers = new NativeWorkers(() => upstream);
  let start: Start | undefined;
  let on = false;

  if (tracked.count > 0) upstream.notify({ type: 'started', count: tracked.count, switchOn: false });
  for (const early of tracked.early.splice(0)) {
    if (early.started) early.onPort = nativeWorkers.expect(early.started, early.at);
    if (early.port) early.onPort?.(early.port);
  }

  tracked.create = (construct, args) => {
    // The URL is an object with a toString of the page's. Convert it here, so that this runs once, as it does natively.
    if (on && args.length > 0 && !identifyWorker(args)) args[0] = `${args[0] as string}`;
    const started = identifyWorker(args);
    const startRecorded = on && started && start;
    const worker = startRecorded ? startRecorded(construct, args, started) : construct(args);
    if (!startRecorded) nativeWorkers.add(worker, started);
    upstream.notify({ type: 'started', count: 1, switchOn: on });
    return worker;
  };

  return {
    turnOn() {
      if (!NativeWorker) return;
      start ??= prepareStart(script, upstream, nativeWorkers, NativeWorker);
      on = true;
    },
    turnOff() {
      on = false;
    },
  };
}
