import type { HTTPRequest, Page } from 'puppeteer-core';
import type { BrowserName } from '../../node/find-browser';
import type { BrowserWarning } from '../../node/recording/browser-warnings';
import { recordTargets } from '../../node/recording/chromium-targets';
import { listenForFirefoxExceptions } from '../../node/recording/firefox-exceptions';
import { listenToFirefox } from '../../node/recording/firefox-warnings';
import { recordFrames } from '../../node/recording/frames';
import { PageErrors } from '../../node/recording/page-errors';
import { noteRequests, originOf } from '../../node/recording/page-loader';
import type { Realm } from '../../node/recording/realm';
import type { Recording } from '../../node/recording/recording';
import type { AgentSettings } from '../../node/recording/wire';
import type { StartedBrowser } from '../common/browser';
import { acceptDialogs } from '../common/navigate';

/** A recorded tab that shares no storage with the tabs before it. */
export interface Tab {
  page: Page;
  /** The main frame comes first. */
  realms: () => Realm[];
  /** The browser's own console warnings, or null if they cannot be read. Call it only once, at the end. */
  warnings(): Promise<BrowserWarning[] | null>;
  /** The origins of its documents. */
  visited: Set<string>;
  /** What it has asked for with GET. */
  requested: Set<string>;
  /** The uncaught exceptions of its documents and workers. */
  errors: PageErrors;
  /** Failed downloads and the browser's complaints, which may explain why it never reached WebGPU. */
  loadFailures: string[];
  /** The first URLs that gave 404. */
  missing: string[];
  /** The first errors and warnings that it has printed itself, which may say why it gave up. */
  logged: string[];
  unrecordedWorkers(): number;
  /** Whether any request is under way. */
  loading: () => boolean;
  /** Rejects when the page or the browser has crashed. */
  crash: Promise<never>;
  close(): Promise<void>;
}

const MAX_LOAD_FAILURES = 3;
const MAX_MISSING = 20;
const MAX_LOGGED = 50;
/** Requests of these types stay open for as long as the page does, so they do not count as loading. */
const STREAMS = ['eventsource', 'websocket', 'media'];

export async function openTab(
  { resource: browser, preamble }: StartedBrowser,
  name: BrowserName,
  recording: Recording,
  settings: AgentSettings,
): Promise<Tab> {
  const errors = new PageErrors();
  const targets = name === 'chromium' ? await recordTargets(browser, recording, errors, settings, preamble) : null;
  const firefoxWarnings = targets ? null : await listenToFirefox(browser).catch(() => null);
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  if (!targets)
    await Promise.all([recordFrames(page, recording, { stream: true, settings }), holdNavigations(page, recording)]);

  const visited = new Set<string>();
  page.on('framenavigated', (frame) => visited.add(originOf(frame.url()) ?? ''));
  acceptDialogs(page);
  const requested = noteRequests(page);

  let workers = 0;
  page.on('workercreated', () => workers++);

  const loadFailures: string[] = [];
  const note = (text: string): unknown => loadFailures.length < MAX_LOAD_FAILURES && loadFailures.push(text);
  const onComplaint = (text: string): unknown => note(`The browser said: ${text}`);
  const stopListening = targets ? null : await listenForFirefoxExceptions(browser, page, errors, onComplaint);
  const missing: string[] = [];
  page.on('response', (response) => {
    const url = response.url();
    if (response.status() < 400 || url.endsWith('/favicon.ico')) return;
    note(`${url} gave HTTP ${response.status()}.`);
    if (response.status() === 404 && missing.length < MAX_MISSING) missing.push(url);
  });

  const logged: string[] = [];
  page.on('console', (message) => {
    if (['error', 'warn'].includes(message.type()) && logged.length < MAX_LOGGED) logged.push(message.text());
  });

  const requests = new Set<HTTPRequest>();
  page.on('request', (request) => (!targets || !STREAMS.includes(request.resourceType())) && requests.add(request));
  page.on('requestfinished', (request) => requests.delete(request));
  page.on('requestfailed', (request) => requests.delete(request));

  let onDisconnected = (): void => undefined;
  const crash = new Promise<never>((_, reject) => {
    onDisconnected = () => reject(new Error('The browser crashed, or was closed.'));
    browser.on('disconnected', onDisconnected);
    page.on('error', () => reject(new Error('The page crashed.')));
  });
  crash.catch(() => undefined);

  return {
    page,
    realms: () => (targets ? [page.mainFrame(), ...targets.realms()] : page.frames()),
    warnings: async () => targets?.warnings ?? firefoxWarnings?.() ?? null,
    visited,
    requested,
    errors,
    loadFailures,
    missing,
    logged,
    unrecordedWorkers: () => (targets ? 0 : workers),
    loading: () => requests.size > 0,
    crash,
    async close() {
      browser.off('disconnected', onDisconnected);
      stopListening?.();
      await context.close();
      await targets?.stop();
    },
  };
}

/**
 * Delays each navigation in Firefox until the document that is leaving has sent its record. In Chromium,
 * `recordTargets` does that without intercepting every other request.
 */
function holdNavigations(page: Page, recording: Recording): Promise<void> {
  async function onRequest(request: HTTPRequest): Promise<void> {
    if (request.isNavigationRequest()) await recording.holdNavigation();
    await request.continue().catch(() => undefined);
  }
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- Puppeteer awaits a request handler's promise.
  page.on('request', onRequest);
  return page.setRequestInterception(true);
}
