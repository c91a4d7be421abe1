/**
 * The uncaught exceptions of a Firefox tab, from its log. That log also holds the browser's own complaints, and
 * rejections that the page handled later. A script in each document says which rejections to take back.
 */
import type { Browser, Page } from 'puppeteer-core';
import { bidiOf } from '../firefox-chrome';
import { MAX_TEXT_LENGTH, type CallFrame, type PageErrors } from './page-errors';

interface LogEntry {
  type: string;
  text: string | null;
  stackTrace?: { callFrames: CallFrame[] };
}

const HANDLED = 'webgpu-errors-handled:';
const THROWN_AT = 'webgpu-errors-thrown-at:';

/** How Firefox words a thrown value that is not an Error. */
const NON_ERROR_PREFIX = 'uncaught exception: ';

/** An Error reads `Name: message`. A complaint of the browser's, such as about a policy or a MIME type, does not. */
const EXCEPTION = /^([\w$]+|uncaught exception): /;

/** The most texts that are remembered, and the most occurrences of each. */
const MAX_REMEMBERED = 1_000;

/** Runs before the page's own scripts. */
const SCRIPT = `(() => {
  const debug = console.debug.bind(console);
  const listen = addEventListener.bind(globalThis);
  const later = setTimeout.bind(globalThis);
  const { Object, String } = globalThis;
  const told = new WeakSet();
  const tellHandled = ({ promise, reason }) => {
    if (told.has(promise)) return;
    told.add(promise);
    let text;
    try {
      // Build the same text as Firefox's log does.
      if (Object(reason) !== reason) text = String(reason);
      else text = typeof reason.stack === 'string' ? 'Error: ' + reason.message : 'Object';
    } catch {
      // A value that cannot be made a string cannot be found in the log either, so it stays reported.
      return;
    }
    debug('${HANDLED}' + text);
  };
  listen('rejectionhandled', tellHandled, true);
  listen('unhandledrejection', (event) => {
    const check = () => event.defaultPrevented && tellHandled(event);
    // A listener added during the event runs after the page's. The timer covers a page that stops the event.
    listen('unhandledrejection', check, { once: true });
    later(check);
  }, true);
  // The log has no position for a syntax error, but this event does.
  listen('error', ({ isTrusted, error, message, filename, lineno, colno }) => {
    if (isTrusted && filename && error?.name === 'SyntaxError') {
      debug('${THROWN_AT}' + filename + ' ' + lineno + ' ' + colno + ' ' + message);
    }
  }, true);
})()`;

/** `onComplaint` hears the log's other errors. Gives the function that ends the listening. */
export async function listenForFirefoxExceptions(
  browser: Browser,
  page: Page,
  errors: PageErrors,
  onComplaint: (text: string) => void,
): Promise<() => void> {
  /** Keyed by the exception's text. The log's entry and the script's message come in either order, so both are kept. */
  const reported = new Map<string, string[]>();
  const handledEarly = new Map<string, number>();
  const places = new Map<string, CallFrame>();
  let occurrences = 0;

  function onException(whole: string, frames: CallFrame[]): void {
    const text = whole.startsWith(NON_ERROR_PREFIX) ? whole.slice(NON_ERROR_PREFIX.length) : whole;
    const key = keyOf(text);
    const handled = handledEarly.get(key) ?? 0;
    if (handled > 0) return remember(handledEarly, key, handled - 1);
    const id = String(++occurrences);
    const place = places.get(key);
    errors.add(id, text, frames.length === 0 && place ? [place] : frames);
    remember(reported, key, [...(reported.get(key) ?? []), id].slice(-MAX_REMEMBERED));
  }

  function onHandled(key: string): void {
    const id = reported.get(key)?.pop();
    if (id === undefined) remember(handledEarly, key, (handledEarly.get(key) ?? 0) + 1);
    else errors.revoke(id);
  }

  function onThrownAt(words: string): void {
    const [, url, line, column, text] = /^(\S+) (\d{1,9}) (\d{1,9}) (.*)$/s.exec(words) ?? [];
    if (url === undefined || text === undefined) return;
    const frame = { functionName: '', url, lineNumber: Number(line) - 1, columnNumber: Number(column) - 1 };
    remember(places, keyOf(text), frame);
  }

  // The log is read directly, as Puppeteer's `pageerror` has only ten frames, which an engine's own calls can fill.
  function onEntry({ type, text, stackTrace }: LogEntry): void {
    const frames = stackTrace?.callFrames ?? [];
    if (text === null) return;
    if (type === 'javascript') {
      if (frames.length > 0 || EXCEPTION.test(text)) onException(text, frames);
      else onComplaint(text);
    } else if (text.startsWith(HANDLED)) onHandled(keyOf(text.slice(HANDLED.length)));
    else if (text.startsWith(THROWN_AT)) onThrownAt(text.slice(THROWN_AT.length));
  }

  await page.evaluateOnNewDocument(SCRIPT);
  const bidi = bidiOf(browser);
  bidi.on('log.entryAdded', onEntry);
  return () => bidi.off('log.entryAdded', onEntry);
}

/** Drops the Error's name, since the log may give the name of a base class instead. */
const keyOf = (text: string): string => text.replace(/^[\w$]+: /, '').slice(0, MAX_TEXT_LENGTH);

/** Sets an entry, and forgets the oldest beyond the limit. */
function remember<T>(map: Map<string, T>, key: string, value: T): void {
  map.set(key, value);
  const [oldest = ''] = map.keys();
  if (map.size > MAX_REMEMBERED) map.delete(oldest);
}
