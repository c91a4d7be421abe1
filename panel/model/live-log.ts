import type { Update } from '../../src/protocol/messages';
import { LIMITS } from '../../src/report/limits';
import { applyUpdate, COLLECTIONS, toReport, type Collection, type Records } from '../../src/report/reducer';
import type { Report, Source } from '../../src/report/types';

/** What the panel keeps of one tab, besides `LIMITS` for each source. */
export const PANEL_LIMITS = {
  /** Earlier pages under "Preserve log". */
  pages: 20,
  sources: 1_000,
  /** Of all entries together, as JSON. */
  characters: 128 * 1_048_576,
};

/** An entry may grow this much for free, so that counts keep rising in a full log. */
const REPEAT_GROWTH = 64;

/** The size of each entry that is kept, and the ids of those that found no room. */
type Ledger = Record<Collection, { sizes: Map<string, number>; refused: Set<string> }>;

const emptyLedger = (): Ledger =>
  Object.fromEntries(COLLECTIONS.map((name) => [name, { sizes: new Map(), refused: new Set() }])) as Ledger;

/** The inspected tab's records. The page bounds its own, but the page is not trusted, so they are bounded again here. */
export class LiveLog {
  readonly records: Records = new Map();
  /** Earlier pages that were dropped at a limit, and whether a frame or worker found no room. */
  droppedPages = 0;
  full = false;

  readonly #limits: typeof PANEL_LIMITS;
  readonly #ledgers = new Map<string, Ledger>();
  /** The source ids of each earlier page, oldest first. */
  #pages: Set<string>[] = [];
  #characters = 0;

  constructor(limits = PANEL_LIMITS) {
    this.#limits = limits;
  }

  get earlier(): Set<string> {
    return new Set(this.#pages.flatMap((page) => [...page]));
  }

  report(): Report {
    return toReport(this.records.values());
  }

  /** `current` is false for the last words of a page that the tab has left. */
  apply(update: Update, current: boolean): void {
    const { id } = update.source;
    if (!this.records.has(id) && !this.#makeRoomForSource()) {
      this.full = true;
      return;
    }
    if (update.reset) this.#forgetEntries(id, COLLECTIONS);
    const ledger = this.#ledgers.get(id) ?? emptyLedger();
    const admitted = { ...update };
    for (const name of COLLECTIONS) {
      const entries = update[name].filter((entry) => this.#admit(id, ledger[name], entry, LIMITS[name]));
      Object.assign(admitted, { [name]: entries });
    }
    this.#ledgers.set(id, ledger);
    applyUpdate(this.records, { ...admitted, source: withRefused(update.source, ledger) });

    const page = this.#pages.find((sources) => sources.has(id));
    if (current) page?.delete(id);
    else if (!page) this.#preserve([id]);
  }

  /** The tab has left the pages of these sources. */
  leave(sources: string[], preserve: boolean): void {
    const known = this.earlier;
    if (preserve) return this.#preserve(sources.filter((id) => this.records.has(id) && !known.has(id)));
    for (const id of [...sources, ...known]) this.#remove(id);
    this.#pages = [];
    this.droppedPages = 0;
    this.full = false;
  }

  /** Does not wait for the page, which may be paused. Devices and shaders are still in use, so they stay. */
  clear(): void {
    this.leave([], false);
    for (const [id, record] of this.records) {
      this.#forgetEntries(id, ['problems', 'scopes', 'objects']);
      record.source = { ...record.source, omitted: { ...record.source.omitted, problems: 0, scopes: 0, objects: 0 } };
    }
  }

  #admit(source: string, { sizes, refused }: Ledger[Collection], entry: { id: string }, limit: number): boolean {
    const known = sizes.get(entry.id);
    const size = Math.max(JSON.stringify(entry).length - (known === undefined ? 0 : REPEAT_GROWTH), known ?? 0);
    const growth = size - (known ?? 0);
    const fits = (): boolean => this.#characters + growth <= this.#limits.characters;
    const allowed = known !== undefined || sizes.size < limit;
    while (allowed && !fits() && this.#pages[0]?.has(source) === false) this.#dropOldestPage();
    if (!allowed || !fits()) {
      if (known === undefined && refused.size < limit) refused.add(entry.id);
      return false;
    }
    refused.delete(entry.id);
    sizes.set(entry.id, size);
    this.#characters += growth;
    return true;
  }

  /** A playground makes a new frame for each run, so sources with nothing to say give way first. */
  #makeRoomForSource(): boolean {
    const hasRoom = (): boolean => this.records.size < this.#limits.sources;
    while (!hasRoom() && this.#pages.length > 0) this.#dropOldestPage();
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

  #remove(id: string): void {
    this.#forgetEntries(id, COLLECTIONS);
    this.#ledgers.delete(id);
    this.records.delete(id);
  }

  #forgetEntries(id: string, collections: readonly Collection[]): void {
    const ledger = this.#ledgers.get(id);
    if (!ledger) return;
    for (const name of collections) {
      for (const size of ledger[name].sizes.values()) this.#characters -= size;
      ledger[name] = { sizes: new Map(), refused: new Set() };
      this.records.get(id)?.[name].clear();
    }
  }
}

function withRefused(source: Source, ledger: Ledger): Source {
  const omitted = { ...source.omitted };
  for (const name of COLLECTIONS) {
    omitted[name] = Math.min(Number.MAX_SAFE_INTEGER, omitted[name] + ledger[name].refused.size);
  }
  return { ...source, omitted };
}
