/** The way of a failure into the record. */
import { causeOf } from '../explain/causes';
import { afterFiling, type Failure } from '../explain/failure';
import { Map, now, Set, WeakMap } from '../platform/builtins';
import { afterDelay, frames } from '../platform/clock';
import { fault, fenced } from '../platform/faults';
import { count, FAULT, isOnRecord, openEntry, type Entry } from './entry';
import { LookAlikes } from './fold';
import { bareSighting, sightingOf, type Sighting } from './sighting';

/** A failure without a stack waits this long for a repeat that has one: both of the first two, or else the third. */
const HOLD = { milliseconds: 250, frames: 4, longest: 1_500 };
const MOST_HELD = 20_000;

const byKey = new Map<string, LookAlikes>();
const bare = new Map<string, Entry>();
const holding = new Set<LookAlikes>();
const heldSince = new WeakMap<Sighting, { time: number; frame: number }>();
let heldLately = 0;
let checking = false;

function isDue(sighting: Sighting): boolean {
  const { time, frame } = heldSince.get(sighting)!;
  const age = now() - time;
  return age >= HOLD.longest || (age >= HOLD.milliseconds && frames.current - frame >= HOLD.frames);
}

function settle(due: (sighting: Sighting) => boolean): void {
  const stillHolding: LookAlikes[] = [];
  // What follows from a failure is filed with it, and may be held in turn. A Set visits what is added meanwhile.
  for (const group of holding) {
    holding.delete(group);
    if (fenced('folding repeats', () => group.settle(due))) stillHolding.push(group);
  }
  for (const group of stillHolding) holding.add(group);
  if (holding.size === 0) heldLately = 0;
}

function checkSoon(): void {
  if (checking || holding.size === 0) return;
  checking = true;
  afterDelay('folding repeats', HOLD.milliseconds / 2, () => {
    checking = false;
    settle(isDue);
    checkSoon();
  });
}

/** Files the failures that are waiting for a line, as they are. */
export function fileHeld(): void {
  settle(() => true);
}

export function forgetProblems(): void {
  fileHeld();
  for (const group of byKey.values()) group.forget();
  byKey.clear();
  bare.clear();
}

function fold(sighting: Sighting): void {
  const group = byKey.get(sighting.key) ?? new LookAlikes();
  const placed = group.add(sighting);
  // With no room in the record there is no row, and nothing to remember.
  if (!placed || sighting.failure.entry) byKey.set(sighting.key, group);
  if (placed) return;
  sighting.failure.held = true;
  heldSince.set(sighting, { time: now(), frame: frames.current });
  holding.add(group);
  checkSoon();
  if (++heldLately > MOST_HELD) fileHeld();
}

function explainAndFold(failure: Failure): void {
  const cause = causeOf(failure);
  const earlier = cause?.failure;
  // The user has cleared the cause away, but its object is still invalid.
  if (earlier?.entry && !earlier.held && !isOnRecord(earlier.entry)) file(earlier);
  if (!earlier?.held) return fold(sightingOf(failure, cause));
  failure.held = true;
  afterFiling(earlier, () => file(failure));
}

/** The last resort, which relies on as little as can be. */
function fileBare(sighting: Sighting): void {
  const entry = bare.get(sighting.key) ?? openEntry(sighting);
  if (entry) bare.set(sighting.key, entry);
  count(entry, sighting);
}

/** Folds a failure into the record, at once if it has its stacks. `afterFiling` tells where. */
export function file(failure: Failure): void {
  failure.entry = null;
  try {
    explainAndFold(failure);
  } catch (error) {
    fault('explaining a problem', error);
    if (failure.entry) return;
    failure.notes.push(FAULT);
    fenced('recording a problem', () => fileBare(bareSighting(failure)));
  }
}
