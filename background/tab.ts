import browser, { type Runtime } from 'webextension-polyfill';
import type { Settings } from '../src/protocol/messages';
import type {
  BackgroundToDevtools,
  BackgroundToRelay,
  DevtoolsToBackground,
  DocumentInfo,
  RelayToBackground,
  Role,
  RollCall,
  Summary,
} from '../src/protocol/routes';
import { emptySummary, MAX_NATIVE_WORKERS } from '../src/protocol/summary';
import { Backlog } from './backlog';
import { showBadge } from './badge';
import { setWorkerSwitch, workerOrigins } from './worker-origins';

type Port = Runtime.Port;

/**
 * A document opens no port until it uses WebGPU. So while devtools are open, the background sends every frame of the
 * tab a roll call this often, which asks it to connect. That activity also keeps the browser from stopping the
 * background, which would lose the backlog.
 */
const ROLL_CALL_MS = 1_000;

/** Extra roll calls after the tab has left a page, so that the panel hears of the next page promptly. */
const ROLL_CALLS_AFTER_LEAVING_MS = [50, 200, 500];

/**
 * After the background restarts, relays may reconnect before devtools do. Pages go on recording for this long, since
 * stopping in between would lose detail.
 */
const RESTART_GRACE_MS = 3_000;

function post(port: Port, message: BackgroundToRelay | BackgroundToDevtools): void {
  try {
    port.postMessage(message);
  } catch {
    // The port has closed, and its disconnect event is on the way.
  }
}

function onClose(port: Port, listener: () => void): void {
  port.onDisconnect.addListener(() => {
    // Chromium logs `lastError` as unchecked unless it is read.
    void browser.runtime.lastError;
    listener();
  });
}

/** The relays of one tab's documents, and the devtools that inspect it. */
export class Tab {
  readonly #relays = new Map<Port, { document: DocumentInfo | null; summary: Summary }>();
  readonly #devtools = new Map<Port, { role: Role; settings: Settings | null }>();
  readonly #backlog = new Backlog();
  #page: DocumentInfo | null = null;
  #rollCallTimer: ReturnType<typeof setInterval> | undefined;
  #graceTimer: ReturnType<typeof setTimeout> | undefined;
  #justStarted = true;

  constructor(
    private readonly id: number,
    private readonly onEmpty: () => void,
  ) {
    setTimeout(() => (this.#justStarted = false), RESTART_GRACE_MS);
    // Frames that were connected before the background restarted must reconnect, or the badge would miss their errors.
    this.#sendRollCall();
  }

  addRelay(port: Port): void {
    const relay = { document: null as DocumentInfo | null, summary: emptySummary() };
    this.#relays.set(port, relay);
    port.onMessage.addListener((data) => {
      const message = data as RelayToBackground;
      if (message.type === 'hello') {
        relay.document = { ...message.document, top: port.sender?.frameId === 0 };
        this.#onRelayHello(port, relay.document, message.watched);
      } else if (message.type === 'summary') {
        const before = relay.summary;
        relay.summary = message.summary;
        if (before.uncaptured !== relay.summary.uncaptured) this.#showBadge();
        if (JSON.stringify(before.workers) !== JSON.stringify(relay.summary.workers)) void this.#sendWorkersState();
      } else if (relay.document && (this.#devtools.size > 0 || this.#graceTimer)) {
        this.#toPanels({ type: 'update', document: relay.document, text: message.text });
      }
    });
    onClose(port, () => {
      this.#relays.delete(port);
      if (relay.summary.uncaptured > 0) this.#showBadge();
      if (relay.summary.workers.started > 0) void this.#sendWorkersState();
      if (relay.document?.top && this.#devtools.size > 0) {
        for (const delay of ROLL_CALLS_AFTER_LEAVING_MS) setTimeout(() => this.#sendRollCall(), delay);
      }
      this.#dropIfEmpty();
    });
  }

  addDevtools(port: Port, role: Role, settings: Settings | null): void {
    const devtools = { role, settings };
    this.#devtools.set(port, devtools);
    port.onMessage.addListener((data) => {
      const message = data as DevtoolsToBackground;
      if (message.type === 'set-workers') void this.#setWorkers(port, message.request, message.on);
      if (message.type !== 'command') return;
      if (message.command.type !== 'settings') return this.#toRelays(message.command);
      const first = this.#settings() === null;
      devtools.settings = message.command.settings;
      this.#sendSettings(first);
    });
    onClose(port, () => {
      this.#devtools.delete(port);
      if (this.#devtools.size === 0) this.#stopRecording();
    });

    post(port, { type: 'welcome' });
    if (role === 'panel') for (const message of this.#backlog.take()) post(port, message);
    if (this.#page) post(port, { type: 'page', document: this.#page });
    this.#sendSettings(true);
    void this.#sendWorkersState();
    this.#rollCallTimer ??= setInterval(() => {
      this.#sendRollCall();
      // Firefox stops an idle background. It does not count sending a message as activity, but does count this call.
      void browser.runtime.getPlatformInfo();
    }, ROLL_CALL_MS);
    this.#sendRollCall();
  }

  /** The settings in force: a panel's if there is one, or else the devtools page's. */
  #settings(): Settings | null {
    const withSettings = [...this.#devtools.values()].filter(({ settings }) => settings);
    return (withSettings.findLast(({ role }) => role === 'panel') ?? withSettings.at(-1))?.settings ?? null;
  }

  #sendSettings(resend: boolean, ports: Iterable<Port> = this.#relays.keys()): void {
    const settings = this.#settings();
    if (!settings) return;
    for (const port of ports) {
      post(port, { type: 'settings', settings });
      if (resend) post(port, { type: 'resend' });
    }
  }

  #onRelayHello(port: Port, document: DocumentInfo, wasWatched: boolean): void {
    if (document.top) this.#setPage(document);
    if (this.#devtools.size > 0) return this.#sendSettings(true, [port]);
    if (!wasWatched || !this.#justStarted) return post(port, { type: 'unwatched' });
    this.#graceTimer ??= setTimeout(() => {
      this.#graceTimer = undefined;
      if (this.#devtools.size === 0) this.#stopRecording();
    }, RESTART_GRACE_MS);
  }

  #setPage(document: DocumentInfo): void {
    // A page that the tab is leaving may open a port for its last update, after the next page has opened its own.
    if (this.#currentDocuments().some((relay) => relay.document.top && relay.document.since > document.since)) return;
    this.#page = document;
    const message = { type: 'page', document } as const;
    for (const [port, { role }] of this.#devtools) if (role !== 'panel') post(port, message);
    if (this.#devtools.size > 0 || this.#graceTimer) this.#toPanels(message);
    void this.#sendWorkersState();
    this.#sendRollCall();
  }

  /** No devtools are open on the tab, so its pages stop recording. */
  #stopRecording(): void {
    clearInterval(this.#rollCallTimer);
    this.#rollCallTimer = undefined;
    this.#justStarted = false;
    this.#backlog.take();
    this.#toRelays({ type: 'unwatched' });
    this.#dropIfEmpty();
  }

  #dropIfEmpty(): void {
    if (this.#relays.size > 0 || this.#devtools.size > 0 || this.#graceTimer) return;
    this.onEmpty();
  }

  #sendRollCall(): void {
    const call: RollCall = {
      type: 'roll-call',
      watched: this.#devtools.size > 0,
      since: this.#page?.since ?? 0,
      present: [...this.#relays.values()].flatMap(({ document }) => document?.id ?? []),
    };
    browser.tabs.sendMessage(this.id, call).catch(() => {
      // No content script runs in the browser's own pages.
    });
  }

  #toRelays(message: BackgroundToRelay): void {
    for (const port of this.#relays.keys()) post(port, message);
  }

  #panels(): Port[] {
    return [...this.#devtools].filter(([, { role }]) => role === 'panel').map(([port]) => port);
  }

  #toPanels(message: BackgroundToDevtools): void {
    const panels = this.#panels();
    if (panels.length === 0) this.#backlog.add(message);
    for (const port of panels) post(port, message);
  }

  /** The documents of the page that the tab shows now. */
  #currentDocuments(): { document: DocumentInfo; summary: Summary }[] {
    const since = this.#page?.since ?? 0;
    return [...this.#relays.values()].flatMap(({ document, summary }) =>
      document && document.since >= since ? [{ document, summary }] : [],
    );
  }

  #showBadge(): void {
    showBadge(
      this.id,
      this.#currentDocuments().reduce((sum, { summary }) => sum + summary.uncaptured, 0),
    );
  }

  async #sendWorkersState(): Promise<void> {
    if (this.#panels().length === 0) return;
    const origins = await workerOrigins();
    const all = this.#currentDocuments().map(({ summary }) => summary.workers);
    const workers = {
      enabled: this.#page !== null && origins.includes(this.#page.origin),
      started: all.reduce((sum, { started }) => sum + started, 0),
      unrecorded: all.reduce((sum, { unrecorded }) => sum + unrecorded, 0),
      native: all.flatMap(({ native }) => native).slice(0, MAX_NATIVE_WORKERS),
    };
    for (const port of this.#panels()) post(port, { type: 'workers', workers });
  }

  async #setWorkers(port: Port, request: number, on: boolean): Promise<void> {
    const frames = this.#currentDocuments().filter(({ summary }) => summary.workers.started > 0);
    const origins = [this.#page, ...frames.map(({ document }) => document)].flatMap((each) => each?.origin ?? []);
    let error: string | null = null;
    try {
      await setWorkerSwitch(origins, on);
    } catch (cause) {
      error = cause instanceof Error ? cause.message : String(cause);
    }
    await this.#sendWorkersState();
    post(port, { type: 'workers-set', request, error });
  }
}
