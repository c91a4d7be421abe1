/** Requests made by the inspected page on our behalf, so that its CORS, CSP and cookie rules all apply. */
import * as v from 'valibot';
import type { Resource } from '../../src/report/source-maps';
import type { SendingDocument } from './connection';
import { evaluate } from './inspected-page';
import { IS_CHROMIUM } from './inspected-window';

const LONGEST_TEXT = 64 * 1_048_576;
const PATIENCE_MS = 30_000;

interface Request {
  ticket: string;
  url: string;
  /** The document that named the URL. */
  frame: { url: string; top: boolean };
  /** Whether this runs in that frame already. */
  inFrame: boolean;
  longest: number;
}

/** Runs in the page, once to start a request and again until it gives the answer. Null means "not yet". */
function requestInPage({ ticket, url, frame, inFrame, longest }: Request): unknown {
  const slot = Symbol.for(ticket);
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
  // Around a navigation this can run in the wrong page, which must not act for the right one.
  if (frame.top && originOf(location.href) !== originOf(frame.url)) return undefined;
  const own = frame.top || inFrame ? window : findFrame(window);
  // The top page stands in for a frame that cannot be reached, but only towards that frame's own server.
  if (!own && (originOf(url) === 'null' || originOf(url) !== originOf(frame.url))) {
    return { error: 'its frame cannot be reached' };
  }

  const read = async (reply: Response): Promise<unknown> => {
    if (!reply.ok) return { error: `HTTP ${reply.status}` };
    const text = await reply.text();
    if (text.length > longest) return { error: 'it is too large' };
    return {
      text,
      url: reply.url,
      sourceMapHeader: reply.headers.get('SourceMap') ?? reply.headers.get('X-SourceMap'),
    };
  };
  Object.defineProperty(holder, slot, { value: null, writable: true, configurable: true });
  void (own ?? window)
    .fetch(url, { credentials: frame.top ? 'same-origin' : 'omit' })
    .then(read)
    .catch(() => ({ error: 'the page may not read it, or the server did not answer' }))
    .then((result) => (holder[slot] = result));
  return null;
}

const answerSchema = v.union([
  v.object({ error: v.string() }),
  v.object({
    text: v.pipe(v.string(), v.maxLength(LONGEST_TEXT)),
    url: v.string(),
    sourceMapHeader: v.nullable(v.string()),
  }),
]);

export interface PageState {
  paused(): boolean;
  /** The tab has left the document, and the page that it shows now must not act for it. */
  left(): boolean;
}

export async function fetchInPage(url: string, frame: SendingDocument, page: PageState): Promise<Resource> {
  const inFrame = !frame.top && IS_CHROMIUM;
  const ticket = `webgpu-errors ${crypto.randomUUID()}`;
  const request = { ticket, url, frame, inFrame, longest: LONGEST_TEXT };
  for (let waited = 0, delay = 10; waited < PATIENCE_MS; delay = Math.min(500, delay * 1.5)) {
    if (page.left()) throw new Error('the tab has left that page');
    const reply = await evaluate(requestInPage, [request], inFrame ? frame.url : undefined);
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
