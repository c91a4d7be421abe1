/** Records every target (page, frame or worker) of a Chromium over CDP, which reaches a worker before it starts. */
import type { Browser, CDPSession, CDPSessionEvents, Protocol } from 'puppeteer-core';
import { within } from '../within';
import { autoAttach, keepPuppeteerFromAttaching } from './auto-attach';
import type { BrowserWarning } from './browser-warnings';
import { listenForExceptions } from './chromium-exceptions';
import type { PageErrors } from './page-errors';
import { agentScript, type Realm } from './realm';
import { HOLD_MS, type Recording } from './recording';
import { HOLD_FUNCTION, PREFIX, type AgentSettings } from './wire';

export interface RecordedTargets {
  /** The documents and workers whose agent has sent a message. */
  realms(): Realm[];
  warnings: BrowserWarning[];
  stop(): Promise<void>;
}

/** What is needed of a session with one target. */
export interface TargetSession extends Pick<CDPSession, 'send'> {
  on<Name extends keyof CDPSessionEvents>(name: Name, listener: (event: CDPSessionEvents[Name]) => void): unknown;
}

/** These belong to no document, so they are attached to from the browser's session. */
export const PARENTLESS_WORKERS = ['shared_worker', 'service_worker'];

export async function recordTargets(
  browser: Browser,
  recording: Recording,
  errors: PageErrors,
  settings: AgentSettings,
  preamble = '',
): Promise<RecordedTargets> {
  const script = preamble + agentScript({ stream: true, settings });
  const realms = new Map<CDPSession, Map<number, Realm>>();
  const warnings: BrowserWarning[] = [];

  const workers = new Set<CDPSession>();
  const realmsOf = (sessions: Iterable<CDPSession>): Realm[] =>
    [...sessions].flatMap((session) => (session.detached ? [] : [...(realms.get(session)?.values() ?? [])]));

  function attachChildren(parent: CDPSession, types: string[]): Promise<unknown> {
    parent.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const session = parent.connection()?.session(sessionId);
      if (!session) return;
      if (targetInfo.type === 'worker') {
        workers.add(session);
        // The parent needs its debugger on, so that it stops in HOLD_FUNCTION before terminating this worker.
        void Promise.allSettled([parent.send('Debugger.enable')]);
      }
      void record(session, targetInfo);
    });
    const filter = types.map((type) => ({ type }));
    return autoAttach(parent, filter);
  }

  function listen(session: CDPSession, target: Protocol.Target.TargetInfo): void {
    const contexts = new Map<number, Realm>();
    const origins = new Map<number, string>();
    let source: string | undefined;
    realms.set(session, contexts);
    session.on('Runtime.executionContextCreated', ({ context }) => origins.set(context.id, context.origin));
    session.on('Runtime.executionContextDestroyed', ({ executionContextId }) => contexts.delete(executionContextId));
    session.on('Runtime.executionContextsCleared', () => contexts.clear());
    session.on('Runtime.consoleAPICalled', ({ args: [first], executionContextId: id }) => {
      if (typeof first?.value !== 'string' || !first.value.startsWith(PREFIX)) return;
      source = recording.receiveConsoleMessage(first.value) ?? source;
      contexts.set(id, realmOf(session, id, origins.get(id) ?? target.url));
    });
    listenForWarnings(session, ({ text, url }) => warnings.push({ text, url, source }));
  }

  async function record(session: CDPSession, target: Protocol.Target.TargetInfo): Promise<void> {
    listen(session, target);
    listenForExceptions(session, errors);
    session.on('Debugger.paused', (pause) => void onPause(session, pause).catch(() => undefined));
    const isDocument = target.type === 'page' || target.type === 'iframe';
    // Sent all at once, since a target that waits for the debugger may answer none of them until it runs. They fail
    // only if the target has gone.
    await Promise.allSettled([
      session.send('Runtime.enable'),
      session.send('Log.enable'),
      ...(isDocument ? injectInDocuments(session, script, recording) : stopAtFirstStatement(session)),
      attachChildren(session, ['iframe', 'worker']),
      session.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  async function onPause(session: CDPSession, { reason, callFrames }: Protocol.Debugger.PausedEvent): Promise<void> {
    if (reason === 'instrumentation') {
      await session.send('Runtime.evaluate', { expression: script });
      return session.send('Debugger.disable');
    }
    if (callFrames[0]?.functionName === HOLD_FUNCTION) {
      const others = [...workers].filter((worker) => worker !== session);
      await within(HOLD_MS, recording.collect(realmsOf(others)));
    }
    await session.send('Debugger.resume');
  }

  const root = await browser.target().createCDPSession();
  const connection = root.connection();
  const stopExcluding = connection && (await keepPuppeteerFromAttaching(connection, PARENTLESS_WORKERS));
  await attachChildren(root, ['page', ...PARENTLESS_WORKERS]);
  return {
    realms: () => realmsOf(realms.keys()),
    warnings,
    stop() {
      stopExcluding?.();
      return root.detach();
    },
  };
}

/** The session must have its Log domain enabled. */
export function listenForWarnings(session: TargetSession, listener: (warning: BrowserWarning) => void): void {
  session.on('Log.entryAdded', ({ entry: { source: area, level, text, url } }) => {
    if (area === 'rendering' && (level === 'warning' || level === 'error')) listener({ text, url });
  });
}

/** Delays each request for a document until the one that is leaving has sent its last errors. */
export function holdNavigations(
  session: TargetSession,
  recording: Pick<Recording, 'holdNavigation'>,
): Promise<unknown> {
  async function holdNavigation(requestId: string): Promise<void> {
    await recording.holdNavigation();
    await session.send('Fetch.continueRequest', { requestId }).catch(() => undefined);
  }
  session.on('Fetch.requestPaused', ({ requestId }) => void holdNavigation(requestId));
  return session.send('Fetch.enable', { patterns: [{ resourceType: 'Document' }] });
}

function injectInDocuments(session: CDPSession, source: string, recording: Recording): Promise<unknown>[] {
  return [
    session.send('Page.enable'),
    session.send('Page.addScriptToEvaluateOnNewDocument', { source, runImmediately: true }),
    holdNavigations(session, recording),
  ];
}

/** Evaluating in a worker that still waits to start can crash the renderer, so the agent is injected at this pause. */
export function stopAtFirstStatement(session: TargetSession): Promise<unknown>[] {
  return [
    session.send('Debugger.enable'),
    session.send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' }),
  ];
}

export function realmOf(session: TargetSession, contextId: number, url: string): Realm {
  return {
    url: () => url,
    async evaluate(expression) {
      const options = { expression, contextId, awaitPromise: true, returnByValue: true };
      const { result, exceptionDetails } = await session.send('Runtime.evaluate', options);
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
      return result.value as unknown;
    },
  };
}
