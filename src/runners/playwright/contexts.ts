/** The execution contexts of one of Chromium's targets: its documents, or the worker. */
import { setTimeout as sleep } from 'node:timers/promises';
import { listenForWarnings, realmOf, type TargetSession } from '../../node/recording/chromium-targets';
import type { BrowserWarning } from '../../node/recording/browser-warnings';
import type { Realm } from '../../node/recording/realm';
import { HOLD_MS, type Recording } from '../../node/recording/recording';
import { PREFIX, type Milestone } from '../../node/recording/wire';
import { TOO_LATE, within } from '../../node/within';

const HOLD_STEP_MS = 25;

interface Context extends Realm {
  /** Its agent has sent a message. */
  isActive: boolean;
  navigation: 'leaving' | 'left' | null;
}

export class Contexts {
  readonly #byId = new Map<number, Context>();

  /** The session must have its Runtime and Log domains enabled. */
  constructor(session: TargetSession, url: string, recording: Recording, warnings: BrowserWarning[]) {
    const byId = this.#byId;
    let source: string | undefined;
    const receive = (text: unknown, id: number): void => {
      if (typeof text !== 'string' || !text.startsWith(PREFIX)) return;
      source = recording.receiveConsoleMessage(text) ?? source;
      const context = byId.get(id);
      const milestone = text.slice(PREFIX.length) as Milestone;
      if (context) context.isActive = true;
      if (context && (milestone === 'leaving' || milestone === 'left')) context.navigation = milestone;
    };
    session.on('Runtime.executionContextCreated', ({ context: { id, origin, auxData } }) => {
      // Playwright has a world of its own beside each document's.
      const isPages = (auxData as { isDefault?: boolean } | undefined)?.isDefault !== false;
      if (isPages) byId.set(id, contextOf(realmOf(session, id, origin || url)));
    });
    session.on('Runtime.executionContextDestroyed', ({ executionContextId }) => byId.delete(executionContextId));
    session.on('Runtime.executionContextsCleared', () => byId.clear());
    session.on('Inspector.targetCrashed', () => byId.clear());
    session.on('Runtime.bindingCalled', ({ payload, executionContextId }) => receive(payload, executionContextId));
    // An agent that started before we were attached has no binding.
    session.on('Runtime.consoleAPICalled', ({ args, executionContextId }) =>
      receive(args[0]?.value, executionContextId),
    );
    listenForWarnings(session, (warning) => warnings.push({ ...warning, source }));
  }

  all(): Realm[] {
    return [...this.#byId.values()];
  }

  /** Those that use WebGPU. Another may be a worker that blocks for good, and would never answer. */
  active(): Realm[] {
    return [...this.#byId.values()].filter(({ isActive }) => isActive);
  }

  /** Like `Recording.holdNavigation`, but a page is not held for what another one has left unsaid. */
  async holdNavigation(): Promise<void> {
    if (this.active().length === 0) return;
    const end = Date.now() + HOLD_MS;
    // Always wait one step, because the request can arrive before the document's `leaving` message.
    do await sleep(HOLD_STEP_MS);
    while ([...this.#byId.values()].some(({ navigation }) => navigation === 'leaving') && Date.now() < end);
  }
}

/** Chromium passes nothing on to a document while the next one loads. If it has sent its last errors, it counts as gone. */
function contextOf(realm: Realm): Context {
  const context: Context = {
    isActive: false,
    navigation: null,
    url: () => realm.url(),
    async evaluate(expression) {
      const asked = realm.evaluate(expression);
      const answer = await within(HOLD_MS, asked);
      if (answer === TOO_LATE && context.navigation === 'left') throw new Error('The document is being left.');
      if (context.navigation === 'left') context.navigation = null;
      return asked;
    },
  };
  return context;
}
