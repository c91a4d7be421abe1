/** Connects the devtools page or the panel to the background, and through it to the inspected tab. */
import browser, { type Runtime } from 'webextension-polyfill';
import type { Command, Settings } from '../../src/protocol/messages';
import { retryDelay } from '../../src/protocol/retry';
import {
  DEVTOOLS_PORT,
  type BackgroundToDevtools,
  type DevtoolsToBackground,
  type DocumentInfo,
  type Role,
  type TabState,
  type WorkersState,
} from '../../src/protocol/routes';
import { SourceOwners } from '../../src/protocol/source-owners';

export type { WorkersState };

/** `gone`: the extension was updated or disabled, and devtools must be opened again. */
export type ConnectionStatus = 'connecting' | 'connected' | 'gone';

/** The page or iframe whose relay sent an update. */
export interface SendingDocument {
  top: boolean;
  url: string;
  /** False if the update arrived after the tab had left this document. */
  current: boolean;
  /** How the background knows it. */
  document: DocumentInfo;
}

export interface Navigation {
  url: string;
  origin: string;
  /**
   * Ids of the sources of earlier pages. One that sends a `current` update later is back from the back/forward cache.
   */
  earlier: string[];
}

export interface ConnectOptions {
  role?: Role;
  /** `update` is parsed JSON from the page. It is not validated, except that its source belongs to `sender`. */
  onUpdate?: (update: unknown, sender: SendingDocument) => void;
  /** The tab shows another document. Also called once for the one that it shows at first. */
  onNavigated?: (navigation: Navigation) => void;
  /** An iframe has been removed or shows another document. These are the ids of its source and those of its workers. */
  onGone?: (sources: string[]) => void;
  onState?: (state: TabState) => void;
  onWorkers?: (workers: WorkersState) => void;
  onStatus?: (status: ConnectionStatus) => void;
}

export interface Connection {
  /** Recording starts with the first `settings` command. A panel's settings override the devtools page's. */
  send(command: Command): void;
  /**
   * Turns the recording of workers on or off, for the page's origin and for those of its frames that have workers.
   * It applies to any reload after the promise has resolved.
   */
  setWorkers(on: boolean): Promise<void>;
  /** Gives the badge the panel's count of problems. With null, the badge goes by what the page tells. */
  setListed(problems: number | null): void;
  close(): void;
}

const MAX_UNSENT_COMMANDS = 100;

/**
 * Until the background answers, a throw-away port is opened this often. After some updates of the extension, Chromium
 * 156 runs the new background, with its listeners in place, but delivers nothing to it. It stops that background as
 * idle after 30 seconds, keeps our port open, and starts the background again only for a new port.
 */
const WAKE_BACKGROUND_MS = 2_000;

export function connect(options: ConnectOptions = {}): Connection {
  const { role = 'panel', onUpdate, onNavigated, onGone, onState, onWorkers, onStatus } = options;
  const owners = new SourceOwners();
  const unsent: Command[] = [];
  const requests = new Map<number, { on: boolean; settle: (error: string | null) => void }>();
  /** The iframes that have sent updates and are not known to have gone, by their documents' ids. */
  const iframes = new Map<string, DocumentInfo>();
  let listed: number | null = null;
  let port: Runtime.Port | null = null;
  let settings: Settings | null = null;
  let page: DocumentInfo | null = null;
  let failures = 0;
  let lastRequest = 0;
  let closed = false;
  let wakeTimer: ReturnType<typeof setInterval> | undefined;

  function post(message: DevtoolsToBackground): boolean {
    try {
      port?.postMessage(message);
      return port !== null;
    } catch {
      // The port has closed, and its disconnect event is on the way.
      return false;
    }
  }

  function receiveUpdate(text: string, document: DocumentInfo): void {
    let update: unknown;
    try {
      update = JSON.parse(text);
    } catch {
      return;
    }
    if (!owners.admit(update, document)) return;
    if (!document.top) iframes.set(document.id, document);
    const { top, url, since } = document;
    onUpdate?.(update, { top, url, current: since >= (page?.since ?? 0), document });
  }

  function receiveGone(document: DocumentInfo): void {
    // With another `since`, it has come back from the back/forward cache in the meantime.
    if (iframes.get(document.id)?.since !== document.since) return;
    iframes.delete(document.id);
    const sources = owners.of(document);
    onGone?.(sources.map(({ id }) => id));
    // A shared worker may live on with another document, which then sends its record again.
    if (sources.some(({ shared }) => shared)) post({ type: 'command', command: { type: 'resend' } });
  }

  function receive(message: BackgroundToDevtools): void {
    switch (message.type) {
      case 'welcome':
        failures = 0;
        clearInterval(wakeTimer);
        return onStatus?.('connected');
      case 'page': {
        const { document } = message;
        if (page?.id === document.id && page.since === document.since) return;
        page = document;
        return onNavigated?.({ url: document.url, origin: document.origin, earlier: owners.before(document) });
      }
      case 'update':
        return receiveUpdate(message.text, message.document);
      case 'gone':
        return receiveGone(message.document);
      case 'state':
        return onState?.(message.state);
      case 'workers':
        return onWorkers?.(message.workers);
      case 'workers-set':
        requests.get(message.request)?.settle(message.error);
        requests.delete(message.request);
    }
  }

  function close(): void {
    closed = true;
    clearInterval(wakeTimer);
    for (const { settle } of requests.values()) settle('The connection to the extension is closed.');
    requests.clear();
    port?.disconnect();
    port = null;
  }

  function open(): void {
    if (closed) return;
    try {
      port = browser.runtime.connect({ name: DEVTOOLS_PORT });
    } catch {
      close();
      return onStatus?.('gone');
    }
    wakeTimer = setInterval(() => browser.runtime.connect({ name: 'knock' }).disconnect(), WAKE_BACKGROUND_MS);
    port.onMessage.addListener((message) => receive(message as BackgroundToDevtools));
    port.onDisconnect.addListener(() => {
      // Chromium logs `lastError` as unchecked unless it is read.
      void browser.runtime?.lastError;
      clearInterval(wakeTimer);
      port = null;
      onStatus?.('connecting');
      setTimeout(open, retryDelay(failures++));
    });
    // The background answers a panel's hello by asking every frame for its whole record.
    post({ type: 'hello', tabId: browser.devtools.inspectedWindow.tabId, role, settings });
    if (iframes.size > 0) post({ type: 'check-iframes', documents: [...iframes.values()] });
    if (listed !== null) post({ type: 'listed', problems: listed });
    for (const command of unsent.splice(0)) post({ type: 'command', command });
    for (const [request, { on }] of requests) post({ type: 'set-workers', request, on });
  }

  open();

  return {
    send(command) {
      if (command.type === 'settings') settings = command.settings;
      const sent = post({ type: 'command', command });
      if (!sent && command.type !== 'settings' && unsent.length < MAX_UNSENT_COMMANDS) unsent.push(command);
    },
    setWorkers(on) {
      return new Promise((resolve, reject) => {
        if (closed) return reject(new Error('The connection to the extension is closed.'));
        const request = ++lastRequest;
        requests.set(request, { on, settle: (error) => (error === null ? resolve() : reject(new Error(error))) });
        post({ type: 'set-workers', request, on });
      });
    },
    setListed(problems) {
      if (problems !== listed) post({ type: 'listed', problems: (listed = problems) });
    },
    close,
  };
}
