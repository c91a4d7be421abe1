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

type Port = chrome.runtime.Port;

/**
 * Documents stay silent until they use WebGPU, so an inspected tab is asked this often who is there. The calls also
 * keep the background running, and with it the backlog, while devtools are open.
 */
const ROLL_CALL_MS = 1_000;

/** Further calls after a page has gone, so that the panel hears of the next one promptly. */
const AFTER_LEAVING_MS = [50, 200, 500];

/** After a restart, relays may be back before devtools are. Going idle in between would lose detail. */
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
    // Reading the error keeps the browser from logging it.
    void chrome.runtime.lastError;
    listener();
  });
}

/** The relays of one tab's documents, and the devtools that inspect it. */
export class Tab {
  readonly #relays = new Map<Port, { document: DocumentInfo | null; summary: Summary }>();
  readonly #devtools = new Map<Port, { role: Role; settings: Settings | null }>();
  readonly #backlog = new Backlog();
  #page: DocumentInfo | null = null;
  #rollCalls: ReturnType<typeof setInterval> | undefined;
  #grace: ReturnType<typeof setTimeout> | undefined;
  #young = true;

  constructor(
    private readonly id: number,
    private readonly onEmpty: () => void,
  ) {
    setTimeout(() => (this.#young = false), RESTART_GRACE_MS);
    // The badge counts for frames that were connected before a restart, too.
    this.#callRoll();
  }

  addRelay(port: Port): void {
    const relay = { document: null as DocumentInfo | null, summary: emptySummary() };
    this.#relays.set(port, relay);
    port.onMessage.addListener((message: RelayToBackground) => {
      if (message.type === 'hello') {
        relay.document = { ...message.document, top: port.sender?.frameId === 0 };
        this.#welcome(port, relay.document, message.watched);
      } else if (message.type === 'summary') {
        const before = relay.summary;
        relay.summary = message.summary;
        if (before.uncaptured !== relay.summary.uncaptured) this.#showBadge();
        if (JSON.stringify(before.workers) !== JSON.stringify(relay.summary.workers)) void this.#showWorkers();
      } else if (relay.document && (this.#devtools.size > 0 || this.#grace)) {
        this.#toPanels({ type: 'update', document: relay.document, text: message.text });
      }
    });
    onClose(port, () => {
      this.#relays.delete(port);
      if (relay.summary.uncaptured > 0) this.#showBadge();
      if (relay.summary.workers.started > 0) void this.#showWorkers();
      if (relay.document?.top && this.#devtools.size > 0) {
        for (const delay of AFTER_LEAVING_MS) setTimeout(() => this.#callRoll(), delay);
      }
      this.#dropIfEmpty();
    });
  }

  addDevtools(port: Port, role: Role, settings: Settings | null): void {
    const devtools = { role, settings };
    this.#devtools.set(port, devtools);
    port.onMessage.addListener((message: DevtoolsToBackground) => {
      if (message.type === 'set-workers') void this.#setWorkers(port, message.request, message.on);
      if (message.type !== 'command') return;
      if (message.command.type !== 'settings') return this.#toRelays(message.command);
      const first = this.#settings() === null;
      devtools.settings = message.command.settings;
      this.#configure(first);
    });
    onClose(port, () => {
      this.#devtools.delete(port);
      if (this.#devtools.size === 0) this.#unwatch();
    });

    post(port, { type: 'welcome' });
    if (role === 'panel') for (const message of this.#backlog.take()) post(port, message);
    if (this.#page) post(port, { type: 'page', document: this.#page });
    this.#configure(true);
    void this.#showWorkers();
    this.#rollCalls ??= setInterval(() => {
      this.#callRoll();
      // Firefox does not count sending a message as activity, but does count this.
      void chrome.runtime.getPlatformInfo();
    }, ROLL_CALL_MS);
    this.#callRoll();
  }

  #settings(): Settings | null {
    const given = [...this.#devtools.values()].filter(({ settings }) => settings);
    return (given.findLast(({ role }) => role === 'panel') ?? given.at(-1))?.settings ?? null;
  }

  #configure(resend: boolean, ports: Iterable<Port> = this.#relays.keys()): void {
    const settings = this.#settings();
    if (!settings) return;
    for (const port of ports) {
      post(port, { type: 'settings', settings });
      if (resend) post(port, { type: 'resend' });
    }
  }

  #welcome(port: Port, document: DocumentInfo, wasWatched: boolean): void {
    if (document.top) this.#notePage(document);
    if (this.#devtools.size > 0) return this.#configure(true, [port]);
    if (!wasWatched || !this.#young) return post(port, { type: 'unwatched' });
    this.#grace ??= setTimeout(() => {
      this.#grace = undefined;
      if (this.#devtools.size === 0) this.#unwatch();
    }, RESTART_GRACE_MS);
  }

  #notePage(document: DocumentInfo): void {
    // A page that is being left may open a port for its last update, after the next page has opened its own.
    if (this.#current().some((relay) => relay.document.top && relay.document.since > document.since)) return;
    this.#page = document;
    const message = { type: 'page', document } as const;
    for (const [port, { role }] of this.#devtools) if (role !== 'panel') post(port, message);
    if (this.#devtools.size > 0 || this.#grace) this.#toPanels(message);
    void this.#showWorkers();
    this.#callRoll();
  }

  #unwatch(): void {
    clearInterval(this.#rollCalls);
    this.#rollCalls = undefined;
    this.#young = false;
    this.#backlog.take();
    this.#toRelays({ type: 'unwatched' });
    this.#dropIfEmpty();
  }

  #dropIfEmpty(): void {
    if (this.#relays.size > 0 || this.#devtools.size > 0 || this.#grace) return;
    this.onEmpty();
  }

  #callRoll(): void {
    const call: RollCall = {
      type: 'roll-call',
      watched: this.#devtools.size > 0,
      since: this.#page?.since ?? 0,
      present: [...this.#relays.values()].flatMap(({ document }) => document?.id ?? []),
    };
    chrome.tabs.sendMessage(this.id, call).catch(() => {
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
  #current(): { document: DocumentInfo; summary: Summary }[] {
    const since = this.#page?.since ?? 0;
    return [...this.#relays.values()].flatMap(({ document, summary }) =>
      document && document.since >= since ? [{ document, summary }] : [],
    );
  }

  #showBadge(): void {
    showBadge(
      this.id,
      this.#current().reduce((sum, { summary }) => sum + summary.uncaptured, 0),
    );
  }

  async #showWorkers(): Promise<void> {
    if (this.#panels().length === 0) return;
    const origins = await workerOrigins();
    const all = this.#current().map(({ summary }) => summary.workers);
    const workers = {
      enabled: this.#page !== null && origins.includes(this.#page.origin),
      started: all.reduce((sum, { started }) => sum + started, 0),
      unrecorded: all.reduce((sum, { unrecorded }) => sum + unrecorded, 0),
      native: all.flatMap(({ native }) => native).slice(0, MAX_NATIVE_WORKERS),
    };
    for (const port of this.#panels()) post(port, { type: 'workers', workers });
  }

  async #setWorkers(port: Port, request: number, on: boolean): Promise<void> {
    const frames = this.#current().filter(({ summary }) => summary.workers.started > 0);
    const origins = [this.#page, ...frames.map(({ document }) => document)].flatMap((each) => each?.origin ?? []);
    let error: string | null = null;
    try {
      await setWorkerSwitch(origins, on);
    } catch (cause) {
      error = cause instanceof Error ? cause.message : String(cause);
    }
    await this.#showWorkers();
    post(port, { type: 'workers-set', request, error });
  }
}
