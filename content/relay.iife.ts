/** Runs in the extension's world of every document, and carries messages between the recorder and the background. */
import { relayRuntime, type RelayPort } from '../src/extension/chrome';
import { channelOn, type FromRecorder, type FromRelay } from '../src/page/transport/relay-channel';
import { IS_SITE_OFF, SITE_OFF, takeSignals } from '../src/page/transport/signals';
import { retryDelay } from '../src/protocol/retry';
import {
  RELAY_PORT,
  type BackgroundToRelay,
  type IsPresent,
  type RelayToBackground,
  type RollCall,
  type SiteOff,
} from '../src/protocol/routes';
import { emptySummary, readSummary } from '../src/protocol/summary';
import { LIMITS } from '../src/report/limits';
import { Budget } from './message-budget';
import { createRecorderLoader } from './recorder-loader';
import { whenSiteOff } from './site-off';
import { whenWorkerSwitchOn } from './worker-switch';

/** How long after dropping a message the record is asked for again. By then the budget has room for it. */
const RESEND_AFTER_MS = 5_000;

/**
 * A document that started before the tab's page belongs to an earlier page. The exception is a frame that came back
 * from the back/forward cache with its page, or that was open with it before the extension was installed. The two
 * relays then start in no fixed order, within this time of each other.
 */
const START_TOGETHER_MS = 2_000;

/** A document that is younger than this when its relay starts was not open before the extension was installed. */
const JUST_MADE_MS = 250;

/** How long the background may take to learn of a new port. */
const CONNECTING_MS = 2_000;

const node = document.createTextNode('');
const signals = takeSignals();
const recorder = channelOn<FromRelay, FromRecorder>(node, signals);
const loadRecorder = createRecorderLoader(node, {
  isOff: () => off,
  onNeeded: askForSettings,
  onLoaded: onRecorderLoaded,
});
const budget = new Budget();
const id = crypto.getRandomValues(new Uint32Array(2)).join('-');
/** When this document loaded, or came back from the back/forward cache. */
let since = Date.now();
// A new blank iframe is never 'loading' either, but it does start after its page.
let mayPrecedePage = window !== window.top && document.readyState !== 'loading' && performance.now() > JUST_MADE_MS;
let port: RelayPort | null = null;
let connectedAt = 0;
let summary = emptySummary();
let usesWebGpu = false;
/** The site has been switched off. The hook is gone then, so this lasts until the document is loaded again. */
let off = false;
/** Whether devtools are open on the tab. */
let watched = false;
/** The latest command on whether and how to record, and the latest roll call, kept for a recorder that loads later. */
let recordingCommand: BackgroundToRelay | null = null;
let missedRollCall: RollCall | null = null;
let failures = 0;
let resendScheduled = false;

/** False once the extension has been updated or disabled. The recorder then stops recording. */
const extensionIsAlive = (): boolean => relayRuntime()?.id !== undefined;

function toRecorder(message: BackgroundToRelay): void {
  if (message.type === 'settings' || message.type === 'unwatched') {
    recordingCommand = message;
    watched = message.type === 'settings';
  }
  if (!off) recorder.send('command', JSON.stringify(message));
}

function switchOff(): void {
  if (off) return;
  off = true;
  recorder.send('command', JSON.stringify({ type: 'site-off' } satisfies SiteOff));
  signals.send(performance, SITE_OFF);
  summary = emptySummary();
  postSummary();
}

whenSiteOff(switchOff);
signals.listen(performance, IS_SITE_OFF, (event) => off && event.preventDefault());

function post(message: RelayToBackground): void {
  try {
    port?.postMessage(message);
  } catch {
    // The port has closed. The next one starts with a resend.
    port = null;
    setTimeout(connect, retryDelay(failures++));
  }
}

const postSummary = (): void => post({ type: 'summary', summary, usesWebGpu, off });

function connect(): void {
  // A prerendered page is not the tab's page yet.
  if (port || (document as { prerendering?: boolean }).prerendering) return;
  try {
    port = relayRuntime()!.connect({ name: RELAY_PORT });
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
    // Chromium logs `lastError` as unchecked unless it is read.
    void relayRuntime()?.lastError;
    if (closed !== port) return;
    port = null;
    // Connecting would start the background again, which is only worth it while devtools are open.
    if (watched) setTimeout(connect, retryDelay(failures++));
  });
  post({ type: 'hello', document: { id, since, url: location.href.slice(0, LIMITS.url), origin }, watched });
  postSummary();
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
  if (!resendScheduled) {
    resendScheduled = true;
    setTimeout(() => {
      resendScheduled = false;
      postSummary();
      toRecorder({ type: 'resend' });
    }, RESEND_AFTER_MS);
  }
  return false;
}

function onRecorderLoaded(): void {
  whenWorkerSwitchOn(() => recorder.send('worker-switch'));
  if (recordingCommand) toRecorder(recordingCommand);
  // The standalone script or the library may have recorded something before the extension attached.
  if (watched) toRecorder({ type: 'resend' });
  if (missedRollCall) answerRollCall(missedRollCall);
}

function askForSettings(): void {
  const isNews = !usesWebGpu;
  usesWebGpu = true;
  if (port && isNews) postSummary();
  connect();
}

recorder.on('wanted', () => {
  askForSettings();
  return extensionIsAlive();
});

recorder.on('update', (text) => {
  if (watched && text.length <= LIMITS.update && withinBudget(text.length)) {
    connect();
    post({ type: 'update', text });
  }
  return extensionIsAlive();
});

recorder.on('summary', (text) => {
  if (off) return true;
  const before = summary;
  summary = readSummary(text) ?? summary;
  if (port) {
    if (withinBudget(text.length)) postSummary();
  } else if (summary.problems.join() !== before.problems.join()) connect();
  return extensionIsAlive();
});

/** While devtools are open, the background regularly asks every frame of the tab to connect. */
function answerRollCall(call: RollCall): void {
  const behind = call.since - since;
  if (behind > 0) {
    // In Firefox, a page that the tab is leaving can still receive a roll call that is meant for the next page.
    if (!mayPrecedePage || behind > START_TOGETHER_MS) return;
    since = call.since;
    if (port) reconnect();
  }
  // The background does not know our port, so it has closed: Chromium drops the disconnect event of a paused page.
  if (port && Date.now() - connectedAt > CONNECTING_MS && !call.present.includes(id)) reconnect();
  missedRollCall = call.watched && !off && !recorder.send('roll-call') ? call : null;
  if (missedRollCall) loadRecorder();
  const panelNeedsIt = call.watched && (usesWebGpu || window === window.top || summary.workers.started > 0);
  const popupNeedsIt = call.popup && (usesWebGpu || window === window.top);
  if (panelNeedsIt || popupNeedsIt || summary.problems.length > 0) connect();
}

relayRuntime()!.onMessage.addListener((message: RollCall | IsPresent | SiteOff, _, answer) => {
  if (message.type === 'roll-call') answerRollCall(message);
  else if (message.type === 'site-off') switchOff();
  // A window that the browser has reused has two relays, and the first answer would count.
  else if (message.id === id) answer(true);
});

/** The tab shows this document again after the back/forward cache, or for the first time after prerendering. */
function becomeCurrent(): void {
  since = Date.now();
  mayPrecedePage = window !== window.top;
  if (usesWebGpu || port) reconnect();
}

/**
 * If the background has been stopped, it would not learn that this iframe's problems are gone. Connecting starts it. The
 * present port is no sign that it runs, since the news of a closed port comes late. Open devtools are such a sign.
 */
function leave(): void {
  if (summary.problems.length === 0) return;
  if (watched) connect();
  else reconnect();
}

if (window !== window.top) window.addEventListener('pagehide', leave, true);
window.addEventListener('pageshow', (event) => event.isTrusted && event.persisted && becomeCurrent(), true);
document.addEventListener('prerenderingchange', (event) => event.isTrusted && becomeCurrent());
