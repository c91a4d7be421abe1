/** Runs in the extension's world of every document, and carries messages between the recorder and the background. */
import { RELAY_PORT, type BackgroundToRelay, type RelayToBackground, type RollCall } from '../src/protocol/routes';
import { emptySummary, readSummary } from '../src/protocol/summary';
import { LIMITS } from '../src/report/limits';
import { Budget } from './message-budget';
import { channelOn, type FromRecorder, type FromRelay } from '../src/page/transport/relay-channel';
import { retryDelay } from '../src/protocol/retry';
import { takeSignals } from '../src/page/transport/signals';
import { recorderLoader } from './recorder-loader';
import { whenWorkerSwitchOn } from './worker-switch';

/** How long after dropping a message the record is asked for again. By then the budget has room for it. */
const CATCH_UP_MS = 5_000;

/**
 * A frame is younger than its page, unless both came back from the cache or were there before the extension. Then they
 * start in no fixed order, within this time of each other.
 */
const TOGETHER_MS = 2_000;

/** How long the background may take to learn of a new port. */
const CONNECTING_MS = 2_000;

const node = document.createTextNode('');
const recorder = channelOn<FromRelay, FromRecorder>(node, takeSignals());
const loadRecorder = recorderLoader(node, { onSummons: askForSettings, onArrival: welcomeRecorder });
const budget = new Budget();
const id = crypto.getRandomValues(new Uint32Array(2)).join('-');
let since = Date.now();
let mayPrecedePage = window !== window.top && document.readyState !== 'loading';
let port: chrome.runtime.Port | null = null;
let connectedAt = 0;
let summary = emptySummary();
let usesWebGpu = false;
let watched = false;
/** The latest word on whether and how to record, and the latest roll call, for a recorder that arrives later. */
let state: BackgroundToRelay | null = null;
let missedCall: RollCall | null = null;
let failures = 0;
let catchingUp = false;

/** False once the extension has been updated or disabled. The recorder then leaves the page. */
const alive = (): boolean => chrome.runtime?.id !== undefined;

function toRecorder(message: BackgroundToRelay): void {
  if (message.type === 'settings' || message.type === 'unwatched') {
    state = message;
    watched = message.type === 'settings';
  }
  recorder.send('command', JSON.stringify(message));
}

function post(message: RelayToBackground): void {
  try {
    port?.postMessage(message);
  } catch {
    // The port has closed. The next one starts with a resend.
    port = null;
    setTimeout(connect, retryDelay(failures++));
  }
}

function connect(): void {
  // A prerendered page is not the tab's page yet.
  if (port || (document as { prerendering?: boolean }).prerendering) return;
  try {
    port = chrome.runtime.connect({ name: RELAY_PORT });
  } catch {
    // The extension was updated or disabled.
    return toRecorder({ type: 'unwatched' });
  }
  connectedAt = Date.now();
  port.onMessage.addListener((message: BackgroundToRelay) => {
    failures = 0;
    toRecorder(message);
  });
  port.onDisconnect.addListener((closed) => {
    // Reading the error keeps the browser from logging it.
    void chrome.runtime?.lastError;
    if (closed !== port) return;
    port = null;
    // With no devtools open, a stopped background is left asleep.
    if (watched) setTimeout(connect, retryDelay(failures++));
  });
  post({ type: 'hello', document: { id, since, url: location.href.slice(0, LIMITS.url), origin }, watched });
  post({ type: 'summary', summary });
}

function reconnect(): void {
  try {
    port?.disconnect();
  } catch {
    // The browser closed it when the page went into the back/forward cache.
  }
  port = null;
  connect();
}

function withinBudget(length: number): boolean {
  if (budget.spend(length)) return true;
  if (!catchingUp) {
    catchingUp = true;
    setTimeout(() => {
      catchingUp = false;
      post({ type: 'summary', summary });
      toRecorder({ type: 'resend' });
    }, CATCH_UP_MS);
  }
  return false;
}

function welcomeRecorder(): void {
  whenWorkerSwitchOn(() => recorder.send('worker-switch'));
  if (state) toRecorder(state);
  // The standalone script or the library may have begun a record.
  if (watched) toRecorder({ type: 'resend' });
  if (missedCall) answerRollCall(missedCall);
}

function askForSettings(): void {
  usesWebGpu = true;
  connect();
}

recorder.on('wanted', () => {
  askForSettings();
  return alive();
});

recorder.on('update', (text) => {
  if (watched && text.length <= LIMITS.update && withinBudget(text.length)) {
    connect();
    post({ type: 'update', text });
  }
  return alive();
});

recorder.on('summary', (text) => {
  const before = summary;
  summary = readSummary(text) ?? summary;
  if (port) {
    if (withinBudget(text.length)) post({ type: 'summary', summary });
  } else if (summary.uncaptured !== before.uncaptured) connect();
  return alive();
});

function answerRollCall(call: RollCall): void {
  const behind = call.since - since;
  if (behind > 0) {
    // In Firefox, a page that is being left can still hear a call that is meant for the next one.
    if (!mayPrecedePage || behind > TOGETHER_MS) return;
    since = call.since;
    if (port) reconnect();
  }
  // Chromium drops the disconnect event of a page that is paused.
  if (port && Date.now() - connectedAt > CONNECTING_MS && !call.present.includes(id)) reconnect();
  missedCall = call.watched && !recorder.send('roll-call') ? call : null;
  if (missedCall) loadRecorder();
  const ofInterest = call.watched && (usesWebGpu || window === window.top || summary.workers.started > 0);
  if (ofInterest || summary.uncaptured > 0) connect();
}

chrome.runtime.onMessage.addListener(answerRollCall);

function becomeCurrent(): void {
  since = Date.now();
  mayPrecedePage = window !== window.top;
  if (usesWebGpu || port) reconnect();
}

window.addEventListener('pageshow', (event) => event.isTrusted && event.persisted && becomeCurrent(), true);
document.addEventListener('prerenderingchange', (event) => event.isTrusted && becomeCurrent());
