/** Records every target of a Chromium through its debugging connection, which reaches a worker before it starts. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, CDPSession, Protocol } from 'puppeteer-core';
import type { BrowserWarning } from './browser-warnings';
import { agentScript, type Realm } from './realm';
import type { Recording } from './recording';
import { PREFIX } from './wire';

export interface RecordedTargets {
  /** Those whose agent has spoken. */
  realms(): Realm[];
  warnings: BrowserWarning[];
  stop(): Promise<void>;
}

const HOLD_STEP_MS = 50;
const HOLD_STEPS = 40;

export async function recordTargets(browser: Browser, recording: Recording): Promise<RecordedTargets> {
  const script = agentScript({ stream: true });
  const realms = new Map<CDPSession, Map<number, Realm>>();
  const warnings: BrowserWarning[] = [];

  function attachChildren(parent: CDPSession, types: string[]): Promise<unknown> {
    parent.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      const session = parent.connection()?.session(sessionId);
      if (session) void record(session, targetInfo);
    });
    const filter = types.map((type) => ({ type }));
    return parent.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter,
    });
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
      source = recording.hear(first.value) ?? source;
      contexts.set(id, realmOf(session, id, origins.get(id) ?? target.url));
    });
    session.on('Log.entryAdded', ({ entry: { source: area, level, text, url } }) => {
      if (area === 'rendering' && (level === 'warning' || level === 'error')) warnings.push({ text, url, source });
    });
  }

  async function record(session: CDPSession, target: Protocol.Target.TargetInfo): Promise<void> {
    listen(session, target);
    const isDocument = target.type === 'page' || target.type === 'iframe';
    // Sent together, since a target that waits may answer none of them; they fail only when it has gone.
    await Promise.allSettled([
      session.send('Runtime.enable'),
      session.send('Log.enable'),
      ...(isDocument ? injectInDocuments(session, script, recording) : injectInWorker(session, script)),
      attachChildren(session, ['iframe', 'worker']),
      session.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  const root = await browser.target().createCDPSession();
  await attachChildren(root, ['page', 'shared_worker', 'service_worker']);
  return {
    realms: () => [...realms].flatMap(([session, contexts]) => (session.detached ? [] : [...contexts.values()])),
    warnings,
    stop: () => root.detach(),
  };
}

function injectInDocuments(session: CDPSession, source: string, recording: Recording): Promise<unknown>[] {
  // A document lives until the next one arrives, so a short hold lets its last verdicts come in.
  session.on('Fetch.requestPaused', async ({ requestId }) => {
    for (let step = 0; step === 0 ? recording.requested : recording.leaving && step < HOLD_STEPS; step++) {
      await sleep(HOLD_STEP_MS);
    }
    await session.send('Fetch.continueRequest', { requestId }).catch(() => undefined);
  });
  return [
    session.send('Page.enable'),
    session.send('Page.addScriptToEvaluateOnNewDocument', { source, runImmediately: true }),
    session.send('Fetch.enable', { patterns: [{ resourceType: 'Document' }] }),
  ];
}

/** Evaluating in a worker that still waits to start can crash the renderer, so stop at its first statement. */
function injectInWorker(session: CDPSession, expression: string): Promise<unknown>[] {
  session.once('Debugger.paused', () => {
    void Promise.allSettled([session.send('Runtime.evaluate', { expression })]).then(() =>
      Promise.allSettled([session.send('Debugger.disable')]),
    );
  });
  return [
    session.send('Debugger.enable'),
    session.send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' }),
  ];
}

function realmOf(session: CDPSession, contextId: number, url: string): Realm {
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
