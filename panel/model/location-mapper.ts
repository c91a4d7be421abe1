import { COLLECTIONS, toReport, type Records, type SourceRecord } from '../../src/report/reducer';
import { SourceMapper, type Excerpt, type Loader } from '../../src/report/source-maps';
import type { Location } from '../../src/report/types';

/**
 * Applies source maps to the locations in the live records. An entry shows at once as the page sent it, and is
 * swapped for its mapped copy when the maps have loaded, which for a paused page can be after the resume.
 */
export class LocationMapper {
  readonly #records: Records;
  readonly #onMapped: () => void;
  readonly #mappers = new Map<string, SourceMapper>();
  /** Entries that are mapped, or are being mapped. */
  readonly #seen = new WeakSet<object>();

  constructor(records: Records, onMapped: () => void) {
    this.#records = records;
    this.#onMapped = onMapped;
  }

  /** `loader` is called only the first time that a source is added. */
  addSource(source: string, loader: () => Loader): void {
    if (!this.#mappers.has(source)) this.#mappers.set(source, new SourceMapper(loader()));
  }

  /** Frees the scripts and maps of these sources, and of those that the log has dropped. */
  release(sources: Iterable<string>): void {
    for (const id of sources) this.#mappers.delete(id);
    for (const id of this.#mappers.keys()) if (!this.#records.has(id)) this.#mappers.delete(id);
  }

  async excerpt(source: string, location: Location, context: number): Promise<Excerpt | null> {
    return (await this.#mappers.get(source)?.excerpt(location, context)) ?? null;
  }

  /** Maps what is new in a source's record. */
  async map(id: string): Promise<void> {
    const mapper = this.#mappers.get(id);
    const record = this.#records.get(id);
    if (!mapper || !record) return;
    const fresh = toReport([this.#takeUnseen(record)]);
    const mapped = await mapper.mapReport(fresh);

    const now = this.#records.get(id);
    if (!now) return;
    let changed = false;
    // An entry that the page has updated in the meantime is newer than its mapped copy, and stays.
    const replaces = (current: object | undefined, raw: object | undefined, copy: object): boolean => {
      if (current !== raw) return false;
      this.#seen.add(copy);
      return (changed = true);
    };
    for (const name of COLLECTIONS) {
      const entries: Map<string, { id: string }> = now[name];
      mapped[name].forEach((copy, index) => {
        if (replaces(entries.get(copy.id), fresh[name][index], copy)) entries.set(copy.id, copy);
      });
    }
    const [source] = mapped.sources;
    if (source?.pause && !this.#seen.has(now.source) && replaces(now.source, fresh.sources[0], source)) {
      now.source = source;
    }
    if (changed) this.#onMapped();
  }

  /** A copy of the record with only the entries that are not mapped yet, which it marks as seen. */
  #takeUnseen(record: SourceRecord): SourceRecord {
    const fresh = { ...record };
    for (const name of COLLECTIONS) {
      const entries = new Map<string, object>();
      for (const entry of record[name].values()) {
        if (this.#seen.has(entry)) continue;
        this.#seen.add(entry);
        entries.set(entry.id, entry);
      }
      Object.assign(fresh, { [name]: entries });
    }
    return fresh;
  }
}
