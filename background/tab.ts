import browser from 'webextension-polyfill';
import type { Command, Settings } from '../src/protocol/messages';
import type {
  BackgroundToDevtools,
  BackgroundToRelay,
  DevtoolsToBackground,
  DocumentInfo,
  RelayToBackground,
  Role,
  RollCall,
  Summary,
  TabState,
} from '../src/protocol/routes';
import { emptySummary, MAX_NATIVE_WORKERS } from '../src/protocol/summary';
import { Backlog } from './backlog';
import { countUnmuted, showBadge } from './badge';
import { ExplainedReload } from './explained-reload';
import { isGone } from './iframes';
import { isSiteOff, switchOffDocuments } from './off-origins';
import { isWebOrigin, originOf } from './origins';
import { onClose, post, type Port } from './ports';
import { siteOfSender, siteOfTab } from './sites';
import { setWorkerSwitch, workerOrigins } from './worker-origins';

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

interface Relay {
  document: DocumentInfo | null;
  summary: Summary;
  usesWebGpu: boolean;
  off: boolean;
}

interface Devtools {
  role: Role;
  settings: Settings | null;
  /** A panel's own count for the badge. */
  listed: number | null;
}

/** The relays of one tab's documents, the devtools that inspect it, and its popup. */
export class Tab {
  readonly #relays = new Map<Port, Relay>();
  readonly #devtools = new Map<Port, Devtools>();
  readonly #popups = new Set<Port>();
  readonly #backlog = new Backlog();
  readonly #explainedReload = new ExplainedReload();
  #page: DocumentInfo | null = null;
  #rollCallTimer: ReturnType<typeof setInterval> | undefined;
  #graceTimer: ReturnType<typeof setTimeout> | undefined;
  #justStarted = true;
  /** Working out the state takes a moment, and only the latest may be shown. */
  #stateTurn = 0;

  constructor(
    private readonly id: number,
    private readonly onEmpty: () => void,
  ) {
    setTimeout(() => {
      this.#justStarted = false;
      this.#dropIfEmpty();
    }, RESTART_GRACE_MS);
    // Frames that were connected before the background restarted must reconnect, or the badge would miss their errors.
    this.#sendRollCall();
  }

  addRelay(port: Port): void {
    const relay: Relay = { document: null, summary: emptySummary(), usesWebGpu: false, off: false };
    const { sender = {} } = port;
    const { frameId = 0 } = sender;
    this.#relays.set(port, relay);
    port.onMessage.addListener((data) => {
      const message = data as RelayToBackground;
      if (message.type === 'hello') {
        relay.document = { ...message.document, top: frameId === 0, frameId };
        this.#onRelayHello(port, relay.document, message.watched);
      } else if (message.type === 'summary') {
        const before = relay.summary;
        const { summary, usesWebGpu, off } = message;
        Object.assign(relay, { summary, usesWebGpu, off });
        // The switch may have missed this document, as when it returns from the back/forward cache.
        if (!off)
          void isSiteOff(siteOfSender(sender)).then((due) => (due ? switchOffDocuments(this.id, frameId) : undefined));
        this.showState();
        if (JSON.stringify(before.workers) !== JSON.stringify(relay.summary.workers)) void this.#sendWorkersState();
      } else if (relay.document && (this.#devtools.size > 0 || this.#graceTimer)) {
        this.#toPanels({ type: 'update', document: relay.document, text: message.text });
      }
    });
    onClose(port, () => {
      this.#relays.delete(port);
      this.#explainedReload.noteClosed(relay.document);
      this.showState();
      if (relay.document?.top === false && this.#devtools.size > 0) void this.#tellIfGone(relay.document);
      if (relay.summary.workers.started > 0) void this.#sendWorkersState();
      if (relay.document?.top && this.#devtools.size > 0) {
        for (const delay of ROLL_CALLS_AFTER_LEAVING_MS) setTimeout(() => this.#sendRollCall(), delay);
      }
      this.#dropIfEmpty();
    });
  }

  addDevtools(port: Port, role: Role, settings: Settings | null): void {
    const devtools: Devtools = { role, settings, listed: null };
    this.#devtools.set(port, devtools);
    port.onMessage.addListener((data) => {
      const message = data as DevtoolsToBackground;
      if (message.type === 'set-workers') void this.#setWorkers(port, message.request, message.on);
      if (message.type === 'check-iframes') for (const document of message.documents) void this.#tellIfGone(document);
      if (message.type === 'listed') {
        devtools.listed = message.problems;
        this.showState();
      }
      if (message.type !== 'command') return;
      if (message.command.type !== 'settings') return this.#passOn(message.command);
      if (message.command.settings.mode === 'idle') this.#explainedReload.end();
      const first = this.#settings() === null;
      devtools.settings = message.command.settings;
      this.#sendSettings(first);
      this.showState();
    });
    onClose(port, () => {
      this.#devtools.delete(port);
      this.showState();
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
    this.showState();
  }

  addPopup(port: Port): void {
    this.#popups.add(port);
    onClose(port, () => {
      this.#popups.delete(port);
      this.#dropIfEmpty();
    });
    // The page may load again behind the popup, and then it has to be asked again.
    const timer = setInterval(() => this.#sendRollCall(), ROLL_CALL_MS);
    onClose(port, () => clearInterval(timer));
    this.#sendRollCall();
    this.showState();
  }

  #passOn(command: Command): void {
    if (command.type !== 'explain-next-page') this.#toRelays(command);
    else if (command.on) this.#explainedReload.start(Date.now());
    else if (this.#explainedReload.end()) this.#sendSettings(false);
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
      const explain = this.#explainedReload.covers(this.#relays.get(port)?.document ?? null);
      post(port, { type: 'settings', settings: { ...settings, explain } });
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
    this.#explainedReload.notePage(document);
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
    this.#explainedReload.end();
    this.#toRelays({ type: 'unwatched' });
    this.#dropIfEmpty();
  }

  #dropIfEmpty(): void {
    if (this.#relays.size > 0 || this.#devtools.size > 0 || this.#popups.size > 0 || this.#graceTimer) return;
    this.onEmpty();
  }

  #sendRollCall(): void {
    const call: RollCall = {
      type: 'roll-call',
      watched: this.#devtools.size > 0,
      popup: this.#popups.size > 0,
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
  #currentDocuments(): (Relay & { document: DocumentInfo })[] {
    const since = this.#page?.since ?? 0;
    return [...this.#relays.values()].flatMap(({ document, ...relay }) =>
      document && document.since >= since ? [{ ...relay, document }] : [],
    );
  }

  async #tellIfGone(document: DocumentInfo): Promise<void> {
    if (!(await isGone(this.id, document))) return;
    if (this.#devtools.size > 0 || this.#graceTimer) this.#toPanels({ type: 'gone', document });
  }

  /** Brings the badge, the popups and the panels up to date. */
  showState(): void {
    const turn = ++this.#stateTurn;
    void this.#state().then((state) => {
      if (turn !== this.#stateTurn) return;
      showBadge(this.id, state.problems);
      for (const port of [...this.#popups, ...this.#panels()]) post(port, { type: 'state', state });
    });
  }

  async #state(): Promise<TabState> {
    const documents = this.#currentDocuments();
    const top = documents.find(({ document }) => document.top);
    const site = top ? originOf(top.document.url) : await siteOfTab(this.id);
    const siteOff = await isSiteOff(site);
    // A panel knows better than the page which problems it lists, since it has the source maps and the shared workers.
    const listed = [...this.#devtools.values()].findLast((each) => each.listed !== null)?.listed;
    const signatures = documents.flatMap(({ summary }) => summary.problems);
    const mode = this.#settings()?.mode;
    return {
      site: isWebOrigin(site) ? site : null,
      siteOff,
      page: top?.off ? 'off' : documents.some((each) => each.usesWebGpu) ? 'webgpu' : top ? 'no-webgpu' : 'silent',
      devtools: this.#devtools.size === 0 ? 'closed' : mode === 'idle' ? 'stopped' : 'recording',
      problems: siteOff || top?.off ? 0 : (listed ?? (await countUnmuted(signatures, top?.document.origin ?? site))),
    };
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
