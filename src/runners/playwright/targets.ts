/**
 * What a Chromium of Playwright's gives only over CDP: its workers before they start, a line to the agents that is not the
 * page's console, the browser's own warnings, and a hold on navigations. Playwright itself puts the agent in documents.
 */
import type { Protocol } from 'puppeteer-core';
import { deferred, type Deferred } from '../../instrument/platform/promises';
import type { BrowserWarning } from '../../node/recording/browser-warnings';
import {
  holdNavigations,
  PARENTLESS_WORKERS,
  stopAtFirstStatement,
  type TargetSession,
} from '../../node/recording/chromium-targets';
import type { Realm } from '../../node/recording/realm';
import { HOLD_MS, type Recording } from '../../node/recording/recording';
import { BINDING, HOLD_FUNCTION } from '../../node/recording/wire';
import { cached } from '../../report/collections';
import type { Gates } from './command-gate';
import { Contexts } from './contexts';
import { CLOSED, tunnelsThrough } from './tunnel';
import { within } from '../../node/within';

interface Target {
  isWorker: boolean;
  contexts: Contexts;
}

/** A worker that has its thread answers in a few milliseconds. */
const WORKER_ANSWER_MS = 500;
const RECORDED = ['page', 'iframe', 'worker', ...PARENTLESS_WORKERS];

const ofTypes = (types: string[]): Protocol.Target.TargetFilter => types.map((type) => ({ type }));

export class Targets implements Gates {
  readonly warnings: BrowserWarning[] = [];
  readonly #targets = new Set<Target>();
  readonly #starting = new Set<Promise<unknown>>();
  /** By target id. Playwright may hear of a target before we do, or after. */
  readonly #prepared = new Map<string, Deferred<void>>();

  constructor(
    private readonly recording: Recording,
    /** The agent's code, with the settings of the moment. */
    private readonly script: () => string,
  ) {}

  async attachTo(browser: TargetSession): Promise<void> {
    const open = tunnelsThrough(browser);
    const attach = async (target: Protocol.Target.TargetInfo): Promise<void> => {
      const { sessionId } = await browser.send('Target.attachToTarget', { targetId: target.targetId, flatten: false });
      await this.#record(open(sessionId), target);
    };
    browser.on('Target.targetCreated', ({ targetInfo }) => {
      // It fails only if the target has gone.
      const starting = attach(targetInfo).catch(() => undefined);
      this.#starting.add(starting);
      void within(HOLD_MS, starting).then(() => this.#starting.delete(starting));
    });
    await browser.send('Target.setDiscoverTargets', {
      discover: true,
      filter: ofTypes(['page', ...PARENTLESS_WORKERS]),
    });
  }

  /** Resolves once the pages that are open now are being recorded. */
  async ready(): Promise<void> {
    await within(HOLD_MS, Promise.all(this.#starting));
  }

  beforeStart({ targetId, type }: Protocol.Target.TargetInfo): Promise<unknown> | undefined {
    return RECORDED.includes(type) ? within(HOLD_MS, this.#preparation(targetId).promise) : undefined;
  }

  /** A navigation that needs no request, such as to about:blank, cannot be held at its request. */
  beforeNavigation(): Promise<unknown> | undefined {
    const realms = this.active();
    return realms.length > 0 ? within(HOLD_MS, this.recording.collect(realms)) : undefined;
  }

  /** Every document and worker. */
  all(): Realm[] {
    return [...this.#targets].flatMap(({ contexts }) => contexts.all());
  }

  /** Those that use WebGPU. */
  active(targets: Iterable<Target> = this.#targets): Realm[] {
    return [...targets].flatMap(({ contexts }) => contexts.active());
  }

  #preparation(targetId: string): Deferred<void> {
    return cached(this.#prepared, targetId, deferred<void>);
  }

  /** The commands are sent all at once, since a target that waits for the debugger may answer none until it runs. */
  async #record(session: TargetSession, info: Protocol.Target.TargetInfo): Promise<void> {
    const isWorker = info.type !== 'page' && info.type !== 'iframe';
    const contexts = new Contexts(session, info.url, this.recording, this.warnings);
    const target: Target = { isWorker, contexts };
    this.#targets.add(target);
    session.on(CLOSED, () => {
      this.#targets.delete(target);
      this.#prepared.delete(info.targetId);
    });
    session.on('Debugger.paused', (pause) => void this.#onPause(session, target, pause).catch(() => undefined));
    // A worker that has ended may keep its target, and wait when it starts again. Playwright restarts only service workers.
    session.on('Inspector.targetReloadedAfterCrash', () => {
      const resumes = info.type === 'shared_worker';
      if (isWorker)
        void Promise.allSettled([this.#inject(session), resumes && session.send('Runtime.runIfWaitingForDebugger')]);
    });
    const preparation = this.#preparation(info.targetId);
    const commands = Promise.allSettled([
      isWorker ? this.#inject(session) : holdNavigations(session, contexts),
      session.send('Runtime.enable'),
      session.send('Runtime.addBinding', { name: BINDING }),
      session.send('Log.enable'),
      this.#attachChildren(session),
    ]);
    // A target may have no process to answer in until Playwright lets it start. The browser answers this command itself,
    // and by then holds the others for that process.
    await session.send('Target.getTargetInfo').catch(() => undefined);
    if (info.type === 'worker' || info.type === 'shared_worker') await within(WORKER_ANSWER_MS, commands);
    preparation.resolve();
    await commands;
  }

  /** It is Playwright that has them wait, and lets them start. A second leave to start would end our pause in a worker. */
  #attachChildren(parent: TargetSession): Promise<unknown> {
    const open = tunnelsThrough(parent);
    parent.on('Target.attachedToTarget', ({ sessionId, targetInfo }) => {
      // The parent needs its debugger on, so that it stops in HOLD_FUNCTION before terminating this worker.
      if (targetInfo.type === 'worker') void Promise.allSettled([parent.send('Debugger.enable')]);
      void this.#record(open(sessionId), targetInfo);
    });
    const filter = ofTypes(['iframe', 'worker']);
    return parent.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: false,
      flatten: false,
      filter,
    });
  }

  /**
   * If the worker has a script by the time that our breakpoint is set, Playwright may have let it start before that, and
   * the agent goes in at once.
   */
  async #inject(session: TargetSession): Promise<void> {
    let hasScript = false;
    session.on('Debugger.scriptParsed', () => (hasScript = true));
    await Promise.all(stopAtFirstStatement(session));
    if (hasScript) await this.#startAgent(session);
  }

  async #startAgent(session: TargetSession): Promise<void> {
    await session.send('Runtime.evaluate', { expression: this.script(), disableBreaks: true });
    // This also ends a pause.
    await session.send('Debugger.disable');
  }

  async #onPause(
    session: TargetSession,
    own: Target,
    { reason, callFrames }: Protocol.Debugger.PausedEvent,
  ): Promise<void> {
    if (reason === 'instrumentation') return this.#startAgent(session);
    if (callFrames[0]?.functionName === HOLD_FUNCTION) {
      const workers = [...this.#targets].filter((target) => target.isWorker && target !== own);
      await within(HOLD_MS, this.recording.collect(this.active(workers)));
    }
    await session.send('Debugger.resume');
  }
}
