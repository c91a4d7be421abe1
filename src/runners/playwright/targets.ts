/**
 * What a Chromium of Playwright's gives only over CDP: its workers before they start, a line to the agents that is not the
 * page's console, the browser's own warnings, and a hold on navigations. Playwright itself puts the agent in documents.
 */
import type { Protocol } from 'puppeteer-core';
import type { BrowserWarning } from '../../node/recording/browser-warnings';
import {
  holdNavigations,
  listenForWarnings,
  PARENTLESS_WORKERS,
  realmOf,
  stopAtFirstStatement,
  type TargetSession,
} from '../../node/recording/chromium-targets';
import type { Realm } from '../../node/recording/realm';
import { HOLD_MS, type Recording } from '../../node/recording/recording';
import { BINDING, HOLD_FUNCTION, PREFIX } from '../../node/recording/wire';
import { CLOSED, tunnelsThrough } from './tunnel';
import { within } from './within';

interface Target {
  isWorker: boolean;
  /** Its documents, or the worker, by execution context. */
  realms: Map<number, Realm>;
  /** The contexts whose agent has sent a message. */
  active: Set<number>;
}

const ofTypes = (types: string[]): Protocol.Target.TargetFilter => types.map((type) => ({ type }));

export class Targets {
  readonly warnings: BrowserWarning[] = [];
  readonly #targets = new Set<Target>();
  readonly #starting = new Set<Promise<unknown>>();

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

  /** Every document and worker. */
  all(): Realm[] {
    return [...this.#targets].flatMap(({ realms }) => [...realms.values()]);
  }

  /** Those that use WebGPU. Another may be a worker that blocks for good, and would never answer. */
  active(targets: Iterable<Target> = this.#targets): Realm[] {
    return [...targets].flatMap(({ realms, active }) => [...active].flatMap((id) => realms.get(id) ?? []));
  }

  /** The commands are sent all at once, since a target that waits for the debugger may answer none until it runs. */
  async #record(session: TargetSession, info: Protocol.Target.TargetInfo): Promise<void> {
    const isWorker = info.type !== 'page' && info.type !== 'iframe';
    const target: Target = { isWorker, realms: new Map(), active: new Set() };
    this.#targets.add(target);
    session.on(CLOSED, () => this.#targets.delete(target));
    this.#listen(session, target, info);
    session.on('Debugger.paused', (pause) => void this.#onPause(session, target, pause).catch(() => undefined));
    // A shared or service worker that has ended keeps its target, and waits for us when it starts again.
    session.on('Inspector.targetReloadedAfterCrash', () => {
      if (isWorker) void Promise.allSettled([this.#inject(session), session.send('Runtime.runIfWaitingForDebugger')]);
    });
    await Promise.allSettled([
      isWorker ? this.#inject(session) : holdNavigations(session, this.recording),
      session.send('Runtime.enable'),
      session.send('Runtime.addBinding', { name: BINDING }),
      session.send('Log.enable'),
      this.#attachChildren(session),
      // A new page is Playwright's to start, once that has put the agent in it.
      info.type !== 'page' && session.send('Runtime.runIfWaitingForDebugger'),
    ]);
  }

  /** Chromium does not fetch a dedicated worker's script until every session that waits for the worker lets it run. */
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
      waitForDebuggerOnStart: true,
      flatten: false,
      filter,
    });
  }

  /**
   * Playwright lets a shared or service worker start without waiting for us. If it has a script by the time that our
   * breakpoint is set, we may have been late, and the agent goes in at once.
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

  #listen(session: TargetSession, { realms, active }: Target, { url }: Protocol.Target.TargetInfo): void {
    let source: string | undefined;
    const receive = (text: unknown, contextId: number): void => {
      if (typeof text !== 'string' || !text.startsWith(PREFIX)) return;
      source = this.recording.receiveConsoleMessage(text) ?? source;
      active.add(contextId);
    };
    const forgetAll = (): void => [realms, active].forEach((each) => each.clear());
    session.on('Runtime.executionContextCreated', ({ context: { id, origin, auxData } }) => {
      // Playwright has a world of its own beside each document's.
      const isPages = (auxData as { isDefault?: boolean } | undefined)?.isDefault !== false;
      if (isPages) realms.set(id, realmOf(session, id, origin || url));
    });
    session.on('Runtime.executionContextDestroyed', ({ executionContextId }) => realms.delete(executionContextId));
    session.on('Runtime.executionContextsCleared', forgetAll);
    session.on('Inspector.targetCrashed', forgetAll);
    session.on('Runtime.bindingCalled', ({ payload, executionContextId }) => receive(payload, executionContextId));
    // An agent that started before we were attached has no binding.
    session.on('Runtime.consoleAPICalled', ({ args, executionContextId }) =>
      receive(args[0]?.value, executionContextId),
    );
    listenForWarnings(session, (warning) => this.warnings.push({ ...warning, source }));
  }
}
