import { version } from '../../../../package.json';
import type { Update } from '../../../protocol/messages';
import type { Overview } from '../../../protocol/overview';
import { LIMITS } from '../../../report/limits';
import { COLLECTIONS, type Collection, type SourceRecord } from '../../../report/reducer';
import type { Source, SourceKind } from '../../../report/types';
import { Map, Object, Set, stringify, structuredClone } from '../../platform/builtins';
import type { Clock } from '../../platform/clock';
import { faults, fenced } from '../../platform/faults';
import { randomId } from '../../platform/random-id';

type Entry<C extends Collection> = Update[C][number];
type Listener = (update: Update) => void;

const BATCH_MILLISECONDS = 100;
/** The longer wait that is used when only counters have changed. */
const QUIET_BATCH_MILLISECONDS = 500;
/** Characters in one update. It is well under `LIMITS.update`, so that the entry which crosses it still fits. */
const BATCH_SIZE = 500_000;
const FAULTS_SENT_AT_ONCE = 100;

function sourceKind(): SourceKind {
  if ('document' in globalThis) return globalThis.top === (globalThis as unknown) ? 'page' : 'frame';
  if ('ServiceWorkerGlobalScope' in globalThis) return 'service-worker';
  return 'SharedWorkerGlobalScope' in globalThis ? 'shared-worker' : 'worker';
}

const currentUrl = (): string => (globalThis.location?.href ?? '').slice(0, LIMITS.url);

function newSource(): Source {
  return {
    id: randomId(),
    kind: sourceKind(),
    url: currentUrl(),
    userAgent: (globalThis.navigator?.userAgent ?? '').slice(0, LIMITS.label),
    mode: 'idle',
    startedLate: false,
    uncaptured: 0,
    activity: 0,
    omitted: { problems: 0, scopes: 0, objects: 0, shaders: 0, devices: 0 },
    pause: null,
    submits: 0,
    recorder: version,
  };
}

function emptyRecord(source: Source): SourceRecord {
  return { source, problems: new Map(), devices: new Map(), scopes: new Map(), objects: new Map(), shaders: new Map() };
}

/**
 * The record: all that this document or worker reports, within fixed limits. It sends its changes to listeners in
 * batches.
 */
export class Store {
  readonly record: SourceRecord = emptyRecord(newSource());
  readonly source = this.record.source;
  readonly listeners = new Set<Listener>();
  /** How often the record has been cleared. */
  clears = 0;

  private changed = emptyRecord(this.source);
  /** The delay of the flush that is on its way. */
  private scheduled = Infinity;
  private nextId = 0;

  constructor(private readonly clock: Clock) {}

  id(prefix: string): string {
    return `${this.source.id}:${prefix}${++this.nextId}`;
  }

  /** Whether one more entry fits. If not, it is counted as left out. */
  hasRoom(collection: Collection): boolean {
    if (this.record[collection].size < LIMITS[collection]) return true;
    this.source.omitted[collection]++;
    this.touch();
    return false;
  }

  /** Adds an entry, or marks it as changed. */
  put<C extends Collection>(collection: C, entry: Entry<C>): void {
    (this.record[collection] as Map<string, unknown>).set(entry.id, entry);
    if (this.listeners.size === 0) return;
    (this.changed[collection] as Map<string, unknown>).set(entry.id, entry);
    this.touch();
  }

  /** Sends an update within `delay`. Call it after changing a field of `source`. */
  touch(delay = BATCH_MILLISECONDS): void {
    if (delay >= this.scheduled || this.listeners.size === 0) return;
    this.scheduled = delay;
    this.clock.afterDelay('sending an update', delay, () => this.flush());
  }

  /** The recorder may have started in a new popup or iframe while that was still blank. Its first page keeps that window. */
  noteUrl(): void {
    if (this.source.url === '' || this.source.url === 'about:blank') this.source.url = currentUrl();
  }

  noteFaults(): void {
    if (faults.count === 0) return;
    this.source.faults = { count: faults.count, first: faults.first };
    // The limit ends a loop: if sending is what fails, each update would cause the next fault.
    if (faults.count <= FAULTS_SENT_AT_ONCE) this.touch();
  }

  noteActivity(): void {
    this.source.activity++;
    this.touch(QUIET_BATCH_MILLISECONDS);
  }

  flush(): void {
    if (this.scheduled === Infinity) return;
    const { changed } = this;
    this.scheduled = Infinity;
    this.changed = emptyRecord(this.source);
    this.send(changed, this.listeners, false);
  }

  /** Sends the pending batch, or an empty one, and then `recipe`. A paused page runs no timer that could send them. */
  sendNow(recipe?: Update['recipe']): void {
    this.touch();
    this.flush();
    if (recipe) this.send(emptyRecord(this.source), this.listeners, false, { recipe });
  }

  resend(listeners: Iterable<Listener>, reset = false): void {
    this.send(this.record, listeners, reset);
  }

  /** Sends an overview, which is not kept. The pending batch goes first, since `source` may refer to its entries. */
  sendOverview(overview: Overview, listeners: Iterable<Listener>): void {
    this.flush();
    this.send(emptyRecord(this.source), listeners, false, { overview });
  }

  /** Devices, shaders and open scopes are still there afterwards, so they stay. */
  clear(): void {
    this.clears++;
    this.record.problems.clear();
    this.record.objects.clear();
    for (const scope of this.record.scopes.values()) {
      Object.assign(scope, { count: scope.open, given: [] });
      if (scope.open === 0) this.record.scopes.delete(scope.id);
    }
    Object.assign(this.source.omitted, { problems: 0, scopes: 0, objects: 0 });
    this.source.uncaptured = 0;
    this.changed = emptyRecord(this.source);
    this.send(this.record, this.listeners, true);
  }

  /** Problems come last, so that what they refer to has arrived. Each reader gets a copy of its own. */
  private send(
    entries: SourceRecord,
    listeners: Iterable<Listener>,
    reset: boolean,
    extra: Partial<Update> = {},
  ): void {
    const begin = (reset: boolean): Update => ({
      source: this.source,
      reset,
      problems: [],
      devices: [],
      scopes: [],
      objects: [],
      shaders: [],
    });
    const deliver = (update: Update): void => {
      for (const listener of [...listeners]) fenced('sending an update', () => listener(structuredClone(update)));
    };
    let update = begin(reset);
    let size = 0;
    for (const collection of COLLECTIONS) {
      for (const entry of [...entries[collection].values()]) {
        if (size > BATCH_SIZE) {
          deliver(update);
          update = begin(false);
          size = 0;
        }
        (update[collection] as unknown[]).push(entry);
        size += stringify(entry).length;
      }
    }
    deliver({ ...update, ...extra });
  }
}
