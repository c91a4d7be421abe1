import type { Scope } from '../../../report/types';
import type { PageScope } from '../../model/page-scope';
import { Map, Math } from '../../platform/builtins';
import { perObject } from '../../platform/per-object';
import { locationOf } from '../../platform/trace';
import type { DeviceEntries } from './device-entries';
import type { Store } from './store';

/**
 * Writes the page's error scopes into the record. All pushes from one line, with one filter and one parent, share an
 * entry.
 */
export class ScopeEntries {
  /** `entry` is undefined until the scope's push has been counted. */
  private readonly slotOf = perObject<PageScope, { entry?: Scope | null }>(() => ({ entry: undefined }));
  /** By device, parent, filter and line. The same key without a line gives the latest, for a push that has no stack. */
  private readonly byKey = new Map<string, Scope>();

  constructor(
    private readonly store: Store,
    private readonly devices: DeviceEntries,
  ) {}

  /**
   * The entry of a scope, which is added to the record if it is not there. When the record is full, this is its
   * parent's.
   */
  entryOf(scope: PageScope): Scope | null {
    const slot = this.slotOf(scope);
    let { entry } = slot;
    if (entry === undefined) entry = slot.entry = this.countPush(scope);
    // The record has been cleared, so the parents must be added again too.
    else if (entry && scope.parent && !this.store.record.scopes.has(entry.id)) this.entryOf(scope.parent);
    if (entry) this.store.put('scopes', entry);
    return entry;
  }

  notePop(scope: PageScope): void {
    const { entry } = this.slotOf(scope);
    if (!entry) return;
    entry.open = Math.max(0, entry.open - 1);
    entry.popped = locationOf(scope.popped?.trace) ?? entry.popped;
    this.store.put('scopes', entry);
  }

  private countPush(scope: PageScope): Scope | null {
    const { filter } = scope;
    const parent = scope.parent && this.entryOf(scope.parent);
    const device = this.devices.idOf(scope.device);
    const pushed = locationOf(scope.pushed?.trace);
    const anyLine = `${device} ${parent?.id} ${filter}`;
    const key = pushed ? `${anyLine} ${scope.pushed!.trace!.format().top}` : anyLine;
    // A scope that is pushed in each frame and never popped shares its parent's entry. Otherwise the entries would nest
    // without end.
    const isLeaked = pushed && parent?.filter === filter && parent.pushed === pushed;
    let entry = isLeaked ? parent : this.byKey.get(key);
    if (!entry) {
      if (!device || !this.store.hasRoom('scopes')) return parent;
      const identity = { id: this.store.id('s'), device, filter, parent: parent?.id ?? null };
      entry = { ...identity, pushed, popped: null, count: 0, open: 0, given: [] };
      this.byKey.set(key, entry).set(anyLine, entry);
    }
    entry.count++;
    if (!scope.popped) entry.open++;
    return entry;
  }
}
