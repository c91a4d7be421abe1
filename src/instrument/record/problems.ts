import { LIMITS } from '../../report/limits';
import type { Note, Problem } from '../../report/types';
import { boost } from '../calls/budget';
import type { Method } from '../calls/method';
import { StackIndex } from '../calls/stack-index';
import { framesOf, type Stack } from '../calls/trace';
import { causeOf, type Cause } from '../explain/causes';
import { commandContext, debugGroupsOf } from '../explain/command-links';
import type { Failure } from '../explain/failure';
import { mask } from '../explain/mask';
import { relatedTo } from '../explain/related';
import { fenced } from '../fence';
import { hash } from '../hash';
import { occurrenceOf, placeHash, siteOf } from '../pause/occurrence';
import { clip, describeArguments, refer } from './describe';
import { store } from './store';

/** A problem on record, with what folding and pausing need to know about it. */
export interface Entry {
  problem: Problem;
  cause: Entry | null;
  /** The store's epoch when it was filed. */
  epoch: number;
  lastTime: number;
  /** Set while it has no line: that method then takes a stack on every call. */
  waitingFor: Method | null;
  /** How many more look-alikes from known lines it waits through. */
  patience: number;
  /** How many more repeats may be asked for the lines that it lacks. */
  retries: number;
  /** The round of pausing in which the debugger stopped for it. */
  pausedIn: number;
}

export const failureObservers = new Set<(failure: Failure, entry: Entry) => void>();

/** Repeats in which to compare arguments, to learn whether a breakpoint can rely on them. */
const REPEATS_COMPARED = 4;

const RECENT = { frames: 3, milliseconds: 2_000 };

const NO_STACK: Note = {
  code: 'no-stack',
  text: "This call ran too often for a stack to be taken each time. Its line is filled in when it next fails, and stacks: 'always' gives it at once.",
};

/** Rows that differ only in their stack. One of them may have none. */
interface Alike {
  byStack: StackIndex<Entry>;
  stackless?: Entry;
}

const rows = new Map<string, Alike>();

export function forgetProblems(): void {
  for (const { stackless } of rows.values()) if (stackless) stopWaiting(stackless);
  rows.clear();
}

function stopWaiting(entry: Entry): void {
  if (entry.waitingFor) entry.waitingFor.wanted--;
  entry.waitingFor = null;
}

/** The parts that a later occurrence can improve on, when it has stacks that the first lacked. */
function whereabouts(
  failure: Failure,
  masked: string,
): Pick<Problem, 'location' | 'stack' | 'related' | 'notes' | 'signature' | 'occurrence' | 'command'> {
  const { call, place, kind } = failure;
  const stack = framesOf(call?.trace);
  const notes = [...failure.notes];
  if (call && !call.trace) notes.push(NO_STACK);
  if (failure.message.length > LIMITS.message) {
    notes.push({ code: 'truncated', text: `The message was cut at ${LIMITS.message} characters.` });
  }
  const command = place && commandContext(place);
  return {
    location: stack[0] ?? null,
    stack,
    related: relatedTo(failure),
    notes,
    signature: `${siteOf(call)}.${hash(kind + masked)}`,
    occurrence: kind === 'advice' ? null : occurrenceOf(failure),
    ...(command ? { command } : {}),
  };
}

function newProblem(failure: Failure, masked: string, cause: Cause | null, scope: string | null): Problem {
  const { call } = failure;
  const named = call ? [call.result ?? [], call.inputs].flat() : [];
  return {
    id: store().id('p'),
    kind: failure.kind,
    severity: failure.severity,
    message: clip(failure.message, LIMITS.message),
    count: 0,
    call: call?.method.name ?? null,
    ...whereabouts(failure, masked),
    debugGroups: debugGroupsOf(failure),
    scope,
    causedBy: cause?.failure.entry?.problem.id ?? null,
    source: store().source.id,
    device: failure.device?.id ?? null,
    args: call ? describeArguments(call) : [],
    objects: named
      .filter(({ type }) => type !== 'GPUDevice' && type !== 'GPUQueue')
      .slice(0, LIMITS.items)
      .flatMap((object) => refer(object) ?? []),
    invalidObject: cause?.object ? refer(cause.object) : null,
    delivered: 0,
    time: failure.time,
    frame: failure.frame,
    lastFrame: failure.frame,
    ...failure.details,
  };
}

/** A repeat without a stack joins a row with one only when nothing else fits: the same arguments, or still failing. */
function rowWithoutStack({ byStack, stackless }: Alike, failure: Failure): Entry | undefined {
  const candidates = [...byStack.values()];
  const recent = candidates.filter(
    ({ problem, lastTime }) =>
      failure.frame - problem.lastFrame <= RECENT.frames && failure.time - lastTime <= RECENT.milliseconds,
  );
  if (recent.length === 1 && !stackless?.waitingFor) return recent[0];
  const state = candidates.length > 0 && occurrenceOf(failure)?.state;
  const same = candidates.filter(({ problem }) => problem.occurrence?.state === state);
  return same.length === 1 ? same[0] : stackless;
}

function rowWithStack(alike: Alike, stack: Stack): Entry | undefined {
  const { byStack, stackless } = alike;
  const known = byStack.get(stack);
  if (known || !stackless) {
    // It was probably this row's line all along, and is not worth a stack on every call for ever.
    if (stackless && --stackless.patience === 0) stopWaiting(stackless);
    return known;
  }
  alike.stackless = undefined;
  byStack.set(stack, stackless);
  return stackless;
}

const lacksLines = ({ location, related }: Problem): boolean => !location || related.some((other) => !other.location);

/** Takes from a repeat what the first occurrence could not give. */
function improve(entry: Entry, failure: Failure, masked: string): void {
  const { problem } = entry;
  const { call, place } = failure;
  if (!call) return;
  if (call.trace && (!problem.location || (entry.retries > 0 && lacksLines(problem) && entry.retries--))) {
    Object.assign(problem, whereabouts(failure, masked));
    stopWaiting(entry);
    if (lacksLines(problem)) boost(place?.commands.length ?? 0);
  } else if (place && problem.occurrence && problem.count <= REPEATS_COMPARED) {
    if (occurrenceOf(failure)?.state !== problem.occurrence.state) problem.occurrence.place = placeHash(place);
  }
}

function open(failure: Failure, masked: string, cause: Cause | null, scope: string | null): Entry {
  const { call, place } = failure;
  const problem = newProblem(failure, masked, cause, scope);
  const waitingFor = call && !call.trace ? call.method : null;
  if (waitingFor) waitingFor.wanted++;
  if (call && lacksLines(problem)) boost(place?.commands.length ?? 0);
  const parent = cause?.failure.entry ?? null;
  return {
    problem,
    cause: parent,
    epoch: store().epoch,
    lastTime: 0,
    waitingFor,
    patience: 20,
    retries: 3,
    pausedIn: 0,
  };
}

/** Folds a failure into the record. Null when the record is full. */
export function file(failure: Failure): Entry | null {
  const { call, kind, message } = failure;
  const cause = causeOf(failure);
  // The user has cleared the cause away, but its object is still invalid.
  if (cause?.failure.entry && cause.failure.entry.epoch !== store().epoch) file(cause.failure);

  const scope = failure.scope?.entry()?.id ?? null;
  const masked = mask(message, call ? [call.result ?? [], call.inputs].flat() : []) + failure.distinction;
  const parent = cause?.failure.entry?.problem.id;
  const key = [kind, call?.method.name, failure.device?.id, scope, parent, hash(masked)].join(' ');
  const stack = call?.trace?.format();
  const alike: Alike = rows.get(key) ?? { byStack: new StackIndex() };

  let entry = stack ? rowWithStack(alike, stack) : rowWithoutStack(alike, failure);
  if (entry) {
    improve(entry, failure, masked);
  } else {
    if (!store().hasRoom('problems')) return (failure.entry = null);
    entry = open(failure, masked, cause, scope);
    if (stack) alike.byStack.set(stack, entry);
    else alike.stackless = entry;
    rows.set(key, alike);
  }
  return count(failure, entry);
}

/** For a failure that is taken to repeat a row without being located. False when it belongs in another. */
export function countAsRepeat(failure: Failure, entry: Entry): boolean {
  const fits =
    entry.epoch === store().epoch && !entry.waitingFor && entry.problem.scope === (failure.scope?.entry()?.id ?? null);
  if (fits) count(failure, entry);
  return fits;
}

function count(failure: Failure, entry: Entry): Entry {
  entry.problem.count++;
  entry.problem.lastFrame = failure.frame;
  entry.lastTime = failure.time;
  store().put('problems', entry.problem);
  failure.entry = entry;
  for (const observe of failureObservers) fenced(() => observe(failure, entry));
  return entry;
}
