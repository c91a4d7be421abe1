/** Requests made by the inspected page on our behalf, so that its CORS, CSP and cookie rules all apply. */
import * as v from 'valibot';
import type { Resource } from '../../src/report/source-maps';
import { fetchSource } from '../../src/report/source-maps/fetch-source';
import type { SendingDocument } from './connection';
import { evaluate } from './inspected-page';
import { IS_CHROMIUM } from './inspected-window';

const MAX_TEXT_LENGTH = 64 * 1_048_576;
const MAX_WAIT_MS = 30_000;

interface Request {
  /** Names the symbol on the page's global object under which the answer waits to be collected. */
  key: string;
  url: string;
  /** The document that named the URL. */
  frame: { url: string; top: boolean };
  /** Whether this runs in that frame already. */
  inFrame: boolean;
  maxLength: number;
}

/**
 * Runs in the page. Devtools cannot await a promise there, so the first call starts the download, and later calls give
 * null until the answer is in.
 */
function requestInPage({ key, url, frame, inFrame, maxLength }: Request, download: typeof fetchSource): unknown {
  const slot = Symbol.for(key);
  const holder = globalThis as unknown as Record<symbol, unknown>;
  if (slot in holder) {
    const result = holder[slot];
    if (result) delete holder[slot];
    return result;
  }

  const originOf = (address: string): string => new URL(address).origin;
  const findFrame = (view: Window): Window | undefined => {
    try {
      if (view !== top && view.location.href === frame.url) return view;
    } catch {
      // A cross-origin frame, which may still hold one that is not.
    }
    return Array.from({ length: view.length }, (_, index) => findFrame(view[index]!)).find(Boolean);
  };
  // During a navigation this can run in a different page, whose cookies and rights must not be used for the request.
  if (frame.top && originOf(location.href) !== originOf(frame.url)) return undefined;
  const requester = frame.top || inFrame ? window : findFrame(window);
  // The top page may fetch on behalf of a frame that cannot be reached, but only from that frame's own origin.
  if (!requester && (originOf(url) === 'null' || originOf(url) !== originOf(frame.url))) {
    return { error: 'its iframe cannot be reached' };
  }

  Object.defineProperty(holder, slot, { value: null, writable: true, configurable: true });
  const view = requester ?? window;
  void download(view.fetch.bind(view), url, { credentials: frame.top ? 'same-origin' : 'omit' }, maxLength)
    .catch(() => ({ error: 'the page may not read it, or the server did not answer' }))
    .then((result) => (holder[slot] = result));
  return null;
}

/** `evaluate` sends a function's text and JSON arguments, so the text has to bring `fetchSource` along. */
const pageScript = Object.assign((request: Request) => requestInPage(request, fetchSource), {
  toString: () => `(request) => (${requestInPage.toString()})(request, ${fetchSource.toString()})`,
});

const answerSchema = v.union([
  v.object({ error: v.string() }),
  v.object({
    text: v.pipe(v.string(), v.maxLength(MAX_TEXT_LENGTH)),
    url: v.string(),
    sourceMapHeader: v.nullable(v.string()),
  }),
]);

export interface PageState {
  paused(): boolean;
  /** The tab has navigated away from the document, so the page that it shows must not fetch on that one's behalf. */
  left(): boolean;
}

export async function fetchInPage(url: string, frame: SendingDocument, page: PageState): Promise<Resource> {
  const inFrame = !frame.top && IS_CHROMIUM;
  const key = `webgpu-errors ${crypto.randomUUID()}`;
  const request = { key, url, frame, inFrame, maxLength: MAX_TEXT_LENGTH };
  for (let waited = 0, delay = 10; waited < MAX_WAIT_MS; delay = Math.min(500, delay * 1.5)) {
    if (page.left()) throw new Error('the tab has left that page');
    const reply = await evaluate(pageScript, [request], inFrame ? frame.url : undefined);
    if (reply !== null) {
      const { success, output } = v.safeParse(answerSchema, reply);
      if (!success) throw new Error('the page gave an invalid answer');
      if ('error' in output) throw new Error(output.error);
      return output;
    }
    await new Promise((resolve) => setTimeout(resolve, delay));
    // A paused page loads nothing, for however long the pause lasts.
    if (!page.paused()) waited += delay;
  }
  throw new Error('the page did not answer');
}
