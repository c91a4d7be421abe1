import type { DocumentInfo } from '../src/protocol/routes';

/**
 * "Reload and explain": tells which documents are to examine their first frames. Those are the ones of the next page that
 * the tab shows, and of no other. The panel could not see to that, since it hears of a page only after the page has got
 * its settings.
 */
export class ExplainedReload {
  /** When it was asked for, in epoch milliseconds. Null while it is off. */
  #since: number | null = null;
  /** The id of the reloaded page's top document, once that has connected. */
  #page: string | null = null;

  start(now: number): void {
    this.#since = now;
    this.#page = null;
  }

  /** True if it was on. */
  end(): boolean {
    const wasOn = this.#since !== null;
    this.#since = this.#page = null;
    return wasOn;
  }

  /** An iframe may connect before its page does, so this goes by when a document started. */
  covers(document: DocumentInfo | null): boolean {
    return this.#since !== null && document !== null && document.since >= this.#since;
  }

  notePage(page: DocumentInfo): void {
    if (this.#page !== null && this.#page !== page.id) this.end();
    else if (this.covers(page)) this.#page = page.id;
  }

  noteClosed(document: DocumentInfo | null): void {
    if (document && document.id === this.#page) this.end();
  }
}
