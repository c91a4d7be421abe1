import type { ErrorFilter, Mode, Scope } from '../report/types';
import type { Call } from './calls/call';
import { locationOf } from './calls/trace';
import type { DeviceState } from './devices';
import { afterFiling, failureOf, type Failure } from './explain/failure';
import { Map, Math } from './platform/builtins';
import { nextTask, stamp } from './platform/clock';
import { interfaceOf } from './platform/realm';
import { isOnRecord } from './problems/entry';
import { fileUnguarded } from './problems/unguarded';
import { store } from './record/store';
import { config } from './settings';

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

function filterOf(error: GPUError): ErrorFilter {
  const type = interfaceOf(error);
  return type === 'GPUValidationError' ? 'validation' : type === 'GPUOutOfMemoryError' ? 'out-of-memory' : 'internal';
}

/** Notes that the browser has refused `call`, which was made inside the page's scope `innermost`. */
export function failureFromError(
  error: GPUError,
  call: Call,
  state: DeviceState,
  innermost: PageScope | null,
): Failure {
  const filter = filterOf(error);
  const failure = failureOf(filter, error.message, call, state);
  failure.innermost = innermost;
  failure.scope = innermost?.catchers[filter] ?? null;
  call.refused = true;
  return (call.failure = failure);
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
  failure.device!.events.send(error, failure.time);
  countUncaptured();
}

/** An error that the browser gave straight to the page, because we had no scope around its call. */
function noticeUnguarded(device: DeviceState, error: GPUError, scope: PageScope | null, mode: Mode): Failure {
  const failure = failureOf(filterOf(error), error.message, null, device);
  failure.scope = scope;
  device.lastUnguarded = failure.time;
  if (!scope) countUncaptured();
  fileUnguarded(failure, scope && !scope.pushed ? 'idle' : mode);
  return failure;
}

/** For an event of the browser's own. Our listener is the first. */
export function hearUncaptured(state: DeviceState, event: GPUUncapturedErrorEvent): void {
  const { error } = event;
  const { mode } = config.settings;
  const isFirst = state.events.isFirst(error);
  // Recording has just ended, and the errors of its last calls come first.
  const overtakes = mode !== 'recording' && state.verdicts.owes();
  if (overtakes || !isFirst || state.events.holds(error)) {
    event.stopImmediatePropagation();
    event.preventDefault();
  }
  const { time } = noticeUnguarded(state, error, null, mode);
  if (overtakes && isFirst) state.verdicts.add([], time, () => state.events.sendAgain(error, time));
}

/**
 * Recording starts, after a time in `mode`. The errors from before must stay ahead of those that we are going to hand
 * on. So we take what the page's open scopes have caught, open them again, and let the events under way go first.
 */
export function takeOver(state: DeviceState, mode: Mode): void {
  if (state.gone) return;
  const open: PageScope[] = [];
  for (let scope = state.top; scope; scope = scope.parent) open.push(scope);
  for (const scope of open) {
    state.verdicts.add([state.pop()], stamp(), (error) => {
      const caught = error && { error, failure: noticeUnguarded(state, error, scope, mode) };
      scope.first ??= caught;
    });
  }
  for (const { filter } of open.reverse()) state.push(filter);
  state.verdicts.add([eventsSent(state)], stamp(), () => {});
}

/** Resolves once the browser has sent its own events for all calls so far. */
export async function eventsSent(state: DeviceState): Promise<null> {
  await state.privately(() => {});
  await nextTask();
  return null;
}

/** What the page's popErrorScope resolves to, given what the browser's own scope caught. A lost device `emptied` it. */
export function answerOf(scope: PageScope, native: GPUError | null, emptied: boolean): GPUError | null {
  const { mode } = config.settings;
  const unguarded = native && { error: native, failure: noticeUnguarded(scope.device, native, scope, mode) };
  const given = (emptied ? null : scope.first) ?? unguarded;
  scope.first = null;
  if (!given) return null;
  afterFiling(given.failure, (filed) => {
    const entry = scope.entry();
    if (!filed || !isOnRecord(filed)) return;
    const { problem } = filed;
    problem.delivered++;
    store().put('problems', problem);
    if (entry && !entry.given.includes(problem.id)) entry.given.push(problem.id);
  });
  return given.error;
}
