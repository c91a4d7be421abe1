import type { ExplainAnswer, Update } from '../../src/protocol/messages';
import { LIMITS } from '../../src/report/limits';
import { applyUpdate, COLLECTIONS, toReport, type Collection, type Records } from '../../src/report/reducer';
import type { Report, Source } from '../../src/report/types';

/** How much the panel keeps of one tab. `LIMITS` also applies to each source. */
export const PANEL_LIMITS = {
  /** Earlier pages under "Preserve log". */
  pages: 20,
  sources: 1_000,
  /** The length of all entries together, as JSON. */
  characters: 128 * 1_048_576,
};

/** An entry may grow by this many characters without being counted, so that repeat counts still rise in a full log. */
const UNCOUNTED_GROWTH = 64;

/** For one source: the size of each entry that is kept, and the ids of those that found no room. */
type Usage = Record<Collection, { sizes: Map<string, number>; refused: Set<string> }>;

const emptyUsage = (): Usage =>
  Object.fromEntries(COLLECTIONS.map((name) => [name, { sizes: new Map(), refused: new Set() }])) as Usage;

/**
 * The inspected tab's records. The page bounds its own, but the page is not trusted, so they are bounded again here.
 */
export class LiveLog {
  readonly records: Records = new Map();
  /** What each source has last answered to "Why is nothing drawn?". */
  readonly answers = new Map<string, ExplainAnswer>();
  /** How many earlier pages and iframes were dropped at a limit. */
  droppedPages = 0;
  /** Whether an iframe or worker was left out at the limit on sources. */
  full = false;

  readonly #limits: typeof PANEL_LIMITS;
  readonly #usageBySource = new Map<string, Usage>();
  /** The source ids of each earlier page, oldest first. */
  #pages: Set<string>[] = [];
  /** The sources of the current page's iframes that have gone, oldest first. */
  readonly #gone = new Set<string>();
  #characters = 0;

  constructor(limits = PANEL_LIMITS) {
    this.#limits = limits;
  }

  /** The sources of the pages that the tab has left, and of the iframes that have gone. */
  get earlier(): Set<string> {
    return new Set([...this.#pages.flatMap((page) => [...page]), ...this.#gone]);
  }

  report(): Report {
    return toReport(this.records.values());
  }

  /** `current` is false for an update that arrived after the tab had left its page. */
  apply(update: Update, current: boolean): void {
    const { id } = update.source;
    if (!this.records.has(id) && !this.#makeRoomForSource()) {
      this.full = true;
      return;
    }
    if (update.reset) this.#forgetEntries(id, COLLECTIONS);
    const usage = this.#usageBySource.get(id) ?? emptyUsage();
    const admitted = { ...update };
    for (const name of COLLECTIONS) {
      const entries = update[name].filter((entry) => this.#admit(id, usage[name], entry, LIMITS[name]));
      Object.assign(admitted, { [name]: entries });
    }
    this.#usageBySource.set(id, usage);
    if (update.explain) this.answers.set(id, update.explain);
    applyUpdate(this.records, { ...admitted, source: withRefused(update.source, usage) });

    const page = this.#pages.find((sources) => sources.has(id));
    this.#gone.delete(id);
    if (current) page?.delete(id);
    else if (!page) this.#preserve([id]);
  }

  /** The iframe of these sources has gone. Even with `preserve`, only those that had problems are worth keeping. */
  leaveIframe(sources: string[], preserve: boolean): void {
    const known = this.earlier;
    for (const id of sources.filter((each) => !known.has(each))) {
      if (preserve && this.records.get(id)?.problems.size) this.#gone.add(id);
      else this.#remove(id);
    }
    if (!preserve) for (const id of this.#gone) this.#remove(id);
  }

  /** The tab has left the pages of these sources. */
  leave(sources: string[], preserve: boolean): void {
    // The iframes that have gone were part of the page that is left, and count as one page with it.
    const left = [...sources, ...this.#gone];
    this.#gone.clear();
    const known = this.earlier;
    if (preserve) return this.#preserve(left.filter((id) => this.records.has(id) && !known.has(id)));
    for (const id of [...left, ...known]) this.#remove(id);
    this.#pages = [];
    this.droppedPages = 0;
    this.full = false;
  }

  /**
   * Clears at once, without waiting for the page, which may be paused. Devices and shaders are still in use, so they
   * stay.
   */
  clear(): void {
    this.leave([], false);
    for (const [id, record] of this.records) {
      this.#forgetEntries(id, ['problems', 'scopes', 'objects']);
      record.source = { ...record.source, omitted: { ...record.source.omitted, problems: 0, scopes: 0, objects: 0 } };
    }
  }

  /** Counts an entry against the limits, dropping earlier pages to make room. False if it must be left out. */
  #admit(source: string, { sizes, refused }: Usage[Collection], entry: { id: string }, limit: number): boolean {
    const known = sizes.get(entry.id);
    const size = Math.max(JSON.stringify(entry).length - (known === undefined ? 0 : UNCOUNTED_GROWTH), known ?? 0);
    const growth = size - (known ?? 0);
    const fits = (): boolean => this.#characters + growth <= this.#limits.characters;
    const allowed = known !== undefined || sizes.size < limit;
    while (allowed && !fits() && this.#pages[0]?.has(source) === false) this.#dropOldestPage();
    for (const id of this.#gone) {
      if (!allowed || fits()) break;
      if (id !== source) this.#dropIframe(id);
    }
    if (!allowed || !fits()) {
      if (known === undefined && refused.size < limit) refused.add(entry.id);
      return false;
    }
    refused.delete(entry.id);
    sizes.set(entry.id, size);
    this.#characters += growth;
    return true;
  }

  /** Drops earlier pages, then an iframe that has gone, then an iframe or worker without problems. */
  #makeRoomForSource(): boolean {
    const hasRoom = (): boolean => this.records.size < this.#limits.sources;
    while (!hasRoom() && this.#pages.length > 0) this.#dropOldestPage();
    const [oldest] = this.#gone;
    if (!hasRoom() && oldest !== undefined) this.#dropIframe(oldest);
    if (hasRoom()) return true;
    const quiet = [...this.records.values()].find(({ source, problems }) => source.kind !== 'page' && !problems.size);
    if (quiet) this.#remove(quiet.source.id);
    return hasRoom();
  }

  #preserve(sources: string[]): void {
    this.#pages = [...this.#pages, new Set(sources)].filter((page) => page.size > 0);
    while (this.#pages.length > this.#limits.pages) this.#dropOldestPage();
  }

  #dropOldestPage(): void {
    const page = this.#pages.shift() ?? new Set();
    for (const id of page) this.#remove(id);
    if (page.size > 0) this.droppedPages++;
  }

  #dropIframe(id: string): void {
    this.#remove(id);
    this.droppedPages++;
  }

  #remove(id: string): void {
    this.#gone.delete(id);
    this.#forgetEntries(id, COLLECTIONS);
    this.#usageBySource.delete(id);
    this.records.delete(id);
    this.answers.delete(id);
  }

  #forgetEntries(id: string, collections: readonly Collection[]): void {
    const usage = this.#usageBySource.get(id);
    if (!usage) return;
    for (const name of collections) {
      for (const size of usage[name].sizes.values()) this.#characters -= size;
      usage[name] = { sizes: new Map(), refused: new Set() };
      this.records.get(id)?.[name].clear();
    }
  }
}

/** Adds the entries that the panel left out to the source's own count of omitted ones. */
function withRefused(source: Source, usage: Usage): Source {
  const omitted = { ...source.omitted };
  for (const name of COLLECTIONS) {
    omitted[name] = Math.min(Number.MAX_SAFE_INTEGER, omitted[name] + usage[name].refused.size);
  }
  return { ...source, omitted };
}
