import { Analyser, lacksOrigin, mayConcernShader, type Entries } from '../../src/analysis';
import { COLLECTIONS, toReport, type Records, type SourceRecord } from '../../src/report/reducer';
import { SourceMapper, type Excerpt, type Loader, type SourceAccess } from '../../src/report/source-maps';
import type { Location, Problem, Source } from '../../src/report/types';

/** How the files of one document or worker are read. */
export interface Files extends SourceAccess {
  load: Loader;
}

/** Whether a source has any location of its own: that of a pause, or of draws that could not be examined. */
export const hasLocations = ({ pause, examination }: Source): boolean => Boolean(pause || examination?.skipped.length);

interface Tools {
  mapper: SourceMapper;
  analyser: Analyser;
  /** The ids of the problems that asked for a shader which had not arrived. */
  waiting: Set<string>;
}

/**
 * Applies source maps to the locations in the live records, and then adds what the shaders' text explains. An entry
 * shows at once as the page sent it, and is swapped for its copy after each step, which for a paused page can be after
 * the resume.
 */
export class LocationMapper {
  readonly #records: Records;
  readonly #onMapped: () => void;
  readonly #tools = new Map<string, Tools>();
  /** Entries that are mapped, or are being mapped. */
  readonly #seen = new WeakSet<object>();

  constructor(records: Records, onMapped: () => void) {
    this.#records = records;
    this.#onMapped = onMapped;
  }

  /** `files` is called only the first time that a source is added. */
  addSource(source: string, files: () => Files): void {
    if (this.#tools.has(source)) return;
    const { load, ...access } = files();
    const mapper = new SourceMapper(load, access);
    this.#tools.set(source, { mapper, analyser: new Analyser(mapper), waiting: new Set() });
  }

  /** Frees the scripts and maps of these sources, and of those that the log has dropped. */
  release(sources: Iterable<string>): void {
    for (const id of sources) this.#tools.delete(id);
    for (const id of this.#tools.keys()) if (!this.#records.has(id)) this.#tools.delete(id);
  }

  async excerpt(source: string, location: Location, context: number): Promise<Excerpt | null> {
    return (await this.#tools.get(source)?.analyser.excerpt(location, context)) ?? null;
  }

  /** For locations that are in no record. They come back as they are if the source's files cannot be read. */
  async mapPlaces(source: string, places: Location[]): Promise<Location[]> {
    return (await this.#tools.get(source)?.mapper.mapStack(places)) ?? places;
  }

  /** Maps and explains what is new in a source's record. */
  async map(id: string): Promise<void> {
    const tools = this.#tools.get(id);
    const record = this.#records.get(id);
    if (!tools || !record) return;
    const fresh = toReport([this.#takeUnseen(record)]);
    const mapped = await tools.mapper.mapReport(fresh);

    const now = this.#records.get(id);
    if (!now) return;
    for (const name of COLLECTIONS) {
      mapped[name].forEach((copy, index) => this.#swap<{ id: string }>(now[name], fresh[name][index]!, copy));
    }
    const [source] = mapped.sources;
    if (source && hasLocations(source) && !this.#seen.has(now.source) && now.source === fresh.sources[0]) {
      this.#seen.add((now.source = source));
      this.#onMapped();
    }

    const retried = fresh.shaders.length > 0 ? [...tools.waiting].flatMap((each) => now.problems.get(each) ?? []) : [];
    const problems = new Set(
      [...mapped.problems, ...retried].filter(
        (each) => each.compilation ?? (mayConcernShader(each) || each.related.some(lacksOrigin)),
      ),
    );
    await Promise.all([...problems].map((problem) => this.#explain(problem, now, tools)));
  }

  async #explain(problem: Problem, record: SourceRecord, { analyser, waiting }: Tools): Promise<void> {
    waiting.delete(problem.id);
    const entries: Entries = {
      object: (id) => record.objects.get(id),
      device: (id) => record.devices.get(id),
      source: () => record.source,
      shader(id) {
        if (!record.shaders.has(id)) waiting.add(problem.id);
        return record.shaders.get(id);
      },
    };
    const explained = await analyser.explain(problem, entries);
    if (explained !== problem) this.#swap(record.problems, problem, explained);
  }

  /** An entry that the page has updated in the meantime is newer than its copy, and stays. */
  #swap<T extends { id: string }>(entries: Map<string, T>, original: T, copy: T): void {
    if (entries.get(copy.id) !== original) return;
    this.#seen.add(copy);
    entries.set(copy.id, copy);
    this.#onMapped();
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
