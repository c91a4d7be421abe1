/** One row of the report: how it is written, and what its later occurrences add. */
import { LIMITS } from '../../report/limits';
import type { Note, Problem } from '../../report/types';
import { boost } from '../calls/budget';
import { framesOf } from '../calls/trace';
import { commandContext, debugGroupsOf } from '../explain/command-links';
import { filed, type Failure, type Link } from '../explain/failure';
import { relatedTo, toRelated } from '../explain/related';
import { hash } from '../platform/hash';
import { occurrenceOf, placeHash, siteOf } from '../pause/occurrence';
import { Math, Object, Set } from '../platform/builtins';
import { faults, fenced } from '../platform/faults';
import { clip, describeArguments, refer } from '../record/describe';
import { store } from '../record/store';
import { LabelList } from './labels';
import type { Sighting } from './sighting';

/** A problem on record, with what pausing and its later occurrences need to know about it. */
export interface Entry {
  problem: Problem;
  cause: Entry | null;
  /** The store's epoch when it was filed. */
  epoch: number;
  labels: LabelList;
  /** How many more repeats may be asked for the lines that it lacks. */
  retries: number;
  /** The round of pausing in which the debugger stopped for it. */
  pausedIn: number;
}

export const failureObservers = new Set<(failure: Failure, entry: Entry) => void>();

/** Repeats in which to compare arguments, to learn whether a breakpoint can rely on them. */
const REPEATS_COMPARED = 4;

const NO_STACK: Note = {
  code: 'no-stack',
  text: "This call ran too often for a stack to be taken each time. Its line is filled in when it next fails, and stacks: 'always' gives it at once.",
};

export const FAULT: Note = {
  code: 'fault',
  text: 'WebGPU Errors itself failed while explaining this, so details are missing.',
};

/** False once the user has cleared it away. */
export const isOnRecord = (entry: Entry): boolean => entry.epoch === store().epoch;

type Details = Omit<
  Problem,
  'id' | 'kind' | 'count' | 'scope' | 'causedBy' | 'source' | 'device' | 'delivered' | 'time' | 'frame' | 'lastFrame'
>;

/** All that is shown of one occurrence. A fault costs only the part in which it happens. */
function detailsOf(sighting: Sighting): Details {
  const { failure, masked, cause } = sighting;
  const { call, place, kind, message } = failure;
  const faultsBefore = faults.count;
  const stack = fenced('reading a stack', () => framesOf(call?.trace)) ?? [];
  const objects = (): string[] =>
    [...(call?.result ? [call.result] : []), ...(call?.inputs ?? [])]
      .filter(({ type }) => type !== 'GPUDevice' && type !== 'GPUQueue')
      .slice(0, LIMITS.items)
      .map(refer)
      .filter((id) => id !== null);
  const command = place && fenced('describing a command', () => commandContext(place));
  const details: Details = {
    severity: failure.severity,
    message: clip(message, LIMITS.message),
    call: call?.method.name ?? null,
    location: stack[0] ?? null,
    stack,
    related: fenced('finding related calls', () => relatedTo(failure)) ?? [],
    notes: [...failure.notes],
    signature: `${fenced('reading a stack', () => siteOf(call))}.${hash(kind + masked)}`,
    occurrence: (kind !== 'advice' && fenced('describing an occurrence', () => occurrenceOf(failure))) || null,
    ...(command && { command }),
    debugGroups: fenced('finding debug groups', () => debugGroupsOf(sighting.place)) ?? [],
    args: (call && fenced('describing arguments', () => describeArguments(call))) ?? [],
    objects: fenced('describing objects', objects) ?? [],
    invalidObject: fenced('describing objects', () => cause?.object && refer(cause.object)) ?? null,
  };
  if (call && !call.trace) details.notes.push(NO_STACK);
  if (message.length > LIMITS.message) {
    details.notes.push({ code: 'truncated', text: `The message was cut at ${LIMITS.message} characters.` });
  }
  if (faults.count > faultsBefore && !details.notes.includes(FAULT)) details.notes.push(FAULT);
  return details;
}

const missingLines = ({ location, related }: Details): number =>
  (location ? 0 : 100) + related.filter((other) => !other.location).length;

/** Full detail for a while, so that a repeat brings the lines that this occurrence lacks. */
function askForLines({ problem }: Entry, { call, place }: Failure): void {
  if (call && missingLines(problem) > 0) boost(place?.commands.length ?? 0);
}

/** Null when the record is full. */
export function openEntry(sighting: Sighting): Entry | null {
  if (!store().hasRoom('problems')) return null;
  const { failure, scope } = sighting;
  const cause = sighting.cause?.failure.entry ?? null;
  const problem: Problem = {
    id: store().id('p'),
    kind: failure.kind,
    count: 0,
    ...detailsOf(sighting),
    scope,
    causedBy: cause?.problem.id ?? null,
    source: store().source.id,
    device: failure.device?.id ?? null,
    delivered: 0,
    time: failure.time,
    frame: failure.frame,
    lastFrame: failure.frame,
    ...failure.details,
  };
  const entry = { problem, cause, epoch: store().epoch, labels: new LabelList(), retries: 3, pausedIn: 0 };
  fenced('asking for stacks', () => askForLines(entry, failure));
  return entry;
}

/** A repeat that has more lines is shown in place of the earlier occurrence, whole, so that the two are never mixed. */
export function improve(entry: Entry, sighting: Sighting): void {
  const { problem } = entry;
  const { failure } = sighting;
  const { call, place } = failure;
  if (call?.trace && missingLines(problem) > 0 && (!problem.location || entry.retries-- > 0)) {
    const details = detailsOf(sighting);
    if (missingLines(details) < missingLines(problem)) Object.assign(problem, details);
    askForLines(entry, failure);
  } else if (place && problem.occurrence && problem.count <= REPEATS_COMPARED) {
    if (occurrenceOf(failure)?.state !== problem.occurrence.state) problem.occurrence.place = placeHash(place);
  }
}

/** Counts an occurrence, or with null notes that the record had no room for it. */
export function count(entry: Entry | null, sighting: Sighting): void {
  const { failure } = sighting;
  if (entry) {
    const { problem } = entry;
    problem.count++;
    problem.time = Math.min(problem.time, failure.time);
    problem.frame = Math.min(problem.frame, failure.frame);
    problem.lastFrame = Math.max(problem.lastFrame, failure.frame);
    fenced('listing labels', () => entry.labels.add(problem, sighting));
    store().put('problems', problem);
    failure.entry = entry;
    for (const observe of failureObservers) fenced('telling of a problem', () => observe(failure, entry));
  }
  filed(failure, entry);
}

/** For a call that turns out to bear on a problem after it was filed. */
export function addRelated({ problem }: Entry, links: Link[]): void {
  problem.related = [...problem.related.slice(0, LIMITS.related - links.length), ...links.map(toRelated)];
  store().put('problems', problem);
}
