import type { ErrorFilter, Scope } from '../report/types';
import { boost } from './calls/budget';
import type { Call } from './calls/call';
import { locationOf } from './calls/trace';
import type { DeviceState } from './devices';
import { failureOf, type Failure } from './explain/failure';
import { inOrder } from './pending';
import { file } from './record/problems';
import { store } from './record/store';
import { config } from './settings';
import { dispatchUncaptured } from './uncaptured';

/** Entries by parent, filter and line; and the latest by parent and filter, for a push without a stack. */
const entries = new Map<string, Scope>();

/**
 * One open scope of the page's. It is open in the browser too, where it catches whatever we put no scope of our
 * own around. What ours catch is handed on to it here.
 */
export class PageScope {
  /** For each filter, the innermost scope that has it, from this one outwards. */
  readonly catchers: Partial<Record<ErrorFilter, PageScope>>;
  /** The first error that was handed on to it. */
  first: { error: GPUError; failure: Failure } | null = null;
  popped: Call | null = null;
  private folded: Scope | null | undefined;

  constructor(
    readonly device: DeviceState,
    readonly filter: ErrorFilter,
    readonly parent: PageScope | null,
    /** Null when it was pushed while idle. */
    readonly pushed: Call | null,
  ) {
    this.catchers = { ...parent?.catchers, [filter]: this };
  }

  /** Puts it on record, folded with the other pushes from its line. When the record is full, gives its parent's. */
  entry(): Scope | null {
    if (this.folded === undefined) this.folded = this.fold();
    else if (this.folded && !store().record.scopes.has(this.folded.id)) this.parent?.entry();
    if (this.folded) store().put('scopes', this.folded);
    return this.folded;
  }

  close(pop: Call | null): void {
    this.popped = pop;
    const entry = this.folded;
    if (!entry) return;
    entry.open = Math.max(0, entry.open - 1);
    entry.popped = locationOf(pop?.trace) ?? entry.popped;
    store().put('scopes', entry);
  }

  private fold(): Scope | null {
    const parent = this.parent?.entry() ?? null;
    const pushed = locationOf(this.pushed?.trace);
    const anyLine = `${this.device.id} ${parent?.id} ${this.filter}`;
    const key = pushed ? `${anyLine} ${this.pushed!.trace!.format().top}` : anyLine;
    // A scope that is pushed each frame and never popped would otherwise nest without end.
    const leaked = pushed && parent?.filter === this.filter && parent.pushed === pushed;
    let entry = leaked ? parent : entries.get(key);
    if (!entry) {
      if (!this.device.id || !store().hasRoom('scopes')) return parent;
      const identity = { id: store().id('s'), device: this.device.id, filter: this.filter, parent: parent?.id ?? null };
      entry = { ...identity, pushed, popped: null, count: 0, open: 0, given: [] };
      entries.set(key, entry).set(anyLine, entry);
    }
    entry.count++;
    if (!this.popped) entry.open++;
    return entry;
  }
}

export function filterOf(error: GPUError): ErrorFilter {
  if (error instanceof GPUValidationError) return 'validation';
  return error instanceof GPUOutOfMemoryError ? 'out-of-memory' : 'internal';
}

function countUncaptured(): void {
  store().source.uncaptured++;
  store().touch();
}

/** Gives the page an error that a scope of ours caught, the way the browser would have. */
export function handOn(error: GPUError, failure: Failure): void {
  if (failure.scope) {
    failure.scope.first ??= { error, failure };
    return;
  }
  countUncaptured();
  dispatchUncaptured(failure.device!, error);
}

/** An error that the browser gave straight to the page, because we had no scope around its call. */
export function noticeUnguarded(device: DeviceState, error: GPUError, scope: PageScope | null): Failure {
  const failure = failureOf(filterOf(error), error.message, null, device);
  failure.scope = scope;
  const { mode } = config.settings;
  if (mode === 'idle' || (scope && !scope.pushed)) {
    failure.notes.push({ code: 'idle', text: 'This happened while not recording, so its call is not known.' });
  } else if (mode === 'light') {
    failure.notes.push({ code: 'not-placed', text: 'Light mode does not watch the call that caused this.' });
  } else {
    failure.notes.push({ code: 'not-placed', text: 'This came from a call that was not being watched.' });
    boost(0);
  }
  if (!scope) countUncaptured();
  inOrder(() => void file(failure));
  return failure;
}

/** What the page's popErrorScope resolves to, given what the browser's own scope caught. */
export function answerOf(scope: PageScope, native: GPUError | null): GPUError | null {
  const unguarded = native && { error: native, failure: noticeUnguarded(scope.device, native, scope) };
  // The browser gives the earliest error. In a scope older than the recording, that is the one that we did not see.
  const given = scope.pushed ? (scope.first ?? unguarded) : (unguarded ?? scope.first);
  scope.first = null;
  if (!given) return null;
  inOrder(() => {
    const problem = given.failure.entry?.problem;
    const entry = scope.entry();
    if (!problem || !store().record.problems.has(problem.id)) return;
    problem.delivered++;
    store().put('problems', problem);
    if (entry && !entry.given.includes(problem.id)) entry.given.push(problem.id);
  });
  return given.error;
}
