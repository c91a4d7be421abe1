/**
 * Decides which row a failure belongs in. Two failures share one only if they are known to be the same mistake: by their
 * stacks, or, where one has none, by being the same call at the same place in its frame as one that had.
 */
import type { Note } from '../../report/types';
import { keepTakingStacks } from '../calls/budget';
import type { Method } from '../calls/method';
import { StackIndex } from '../calls/stack-index';
import type { Stack } from '../calls/trace';
import { Map, Math, Set, WeakMap } from '../platform/builtins';
import { count, improve, openEntry, type Entry } from './entry';
import { Fingerprints } from './fingerprints';
import type { Sighting, Traits } from './sighting';

const TRAITS = ['objects', 'values', 'ordinal', 'position'] as const;
/** More different failures than this that stay without a line share one row, which says so. */
const MOST_WITHOUT_LINE = { atOnce: 4, inAll: 8 };
/** A row waits for its line through this many look-alikes from other lines. */
const LOOK_ALIKES_AWAITED = 20;

const MIXED: Note = {
  code: 'no-stack',
  text: 'These calls differ from each other and had no stack, so they may be from more than one line.',
};

interface Row {
  entry: Entry;
  stacks: (Stack | null)[];
  traits: Traits;
  /** The traits in which its occurrences have been seen to differ, and the latest frame in which a new form came. */
  varies: Set<keyof Traits>;
  variedIn: number;
  mixed: boolean;
  /** Set while it has no line: that method then takes a stack on every call. */
  waitingFor: Method | null;
  lookAlikes: number;
}

const isComplete = (stacks: (Stack | null)[]): boolean => !stacks.includes(null);

/** No stack that both have differs. */
const agrees = (row: Row, { stacks }: Sighting): boolean =>
  stacks.every((stack, at) => !stack || !row.stacks[at] || stack.isSamePlace(row.stacks[at]));

const onlyOne = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

function stopWaiting(row: Row): void {
  if (row.waitingFor) row.waitingFor.wanted--;
  row.waitingFor = null;
}

/** The rows of failures that have the same key, and so differ at most in their stacks. */
export class LookAlikes {
  private readonly complete: Row[] = [];
  private readonly incomplete = new Set<Row>();
  private readonly byStack = new StackIndex<Row[]>();
  private readonly fingerprints = new Fingerprints<Row>();
  /** A destroy() without a stack is still one call, whatever fails because of it later. */
  private readonly byCulprit = new WeakMap<object, Row>();
  /** Failures without a stack that fit no row yet, by fingerprint. A repeat may bring their line. */
  private readonly held = new Map<string, Sighting[]>();

  /** False when the failure is held until `settle`. */
  add(sighting: Sighting): boolean {
    if (isComplete(sighting.stacks)) {
      this.addWithStacks(sighting);
      return true;
    }
    const row = this.recognise(sighting);
    if (row && (this.incomplete.has(row) || this.fingerprints.isRecent(row, sighting))) {
      this.join(row, sighting);
      return true;
    }
    const { fingerprint } = sighting;
    (this.held.get(fingerprint) ?? this.held.set(fingerprint, []).get(fingerprint)!).push(sighting);
    for (const method of sighting.methods) keepTakingStacks(method);
    return false;
  }

  /** Files the held failures for which `isDue`, with what is known by now. Gives whether any are left. */
  settle(isDue: (sighting: Sighting) => boolean): boolean {
    const due: Sighting[] = [];
    for (const [fingerprint, sightings] of this.held) {
      if (!isDue(sightings[0]!)) continue;
      this.held.delete(fingerprint);
      for (const sighting of sightings) due.push(sighting);
    }
    const unknown: Sighting[] = [];
    for (const sighting of due.sort((a, b) => a.failure.time - b.failure.time)) {
      const row = this.recognise(sighting) ?? this.varyingRow(sighting);
      if (row) count(row.entry, sighting);
      else unknown.push(sighting);
    }
    const many = new Set(unknown.map(({ fingerprint }) => fingerprint)).size > MOST_WITHOUT_LINE.atOnce;
    for (const sighting of unknown) this.addWithoutLine(sighting, many);
    return this.held.size > 0;
  }

  /** The record has been cleared. */
  forget(): void {
    this.incomplete.forEach(stopWaiting);
  }

  private addWithStacks(sighting: Sighting): void {
    const { stacks, traits, failure } = sighting;
    const alike = this.fingerprints.rowsWith(sighting);
    const known = (stacks[0] ? this.byStack.get(stacks[0]) : this.complete)?.find((row) => agrees(row, sighting));
    const lineless = alike.find((row) => this.incomplete.has(row) && agrees(row, sighting));
    for (const other of this.incomplete) {
      // Where it was another row's line all along, the two stay apart: what readers have seen is never taken back.
      if (other === lineless || ++other.lookAlikes === LOOK_ALIKES_AWAITED) stopWaiting(other);
    }
    const row = known ?? lineless ?? this.open(sighting);
    const isNew = !row || !alike.includes(row);
    if (known && isNew && !this.held.has(sighting.fingerprint)) {
      for (const trait of TRAITS) if (traits[trait] !== known.traits[trait]) known.varies.add(trait);
      known.variedIn = Math.max(known.variedIn, failure.frame);
    }
    for (const other of alike) {
      const superseded =
        other === lineless || (!this.incomplete.has(other) && !this.fingerprints.isRecent(other, sighting));
      if (other !== row && superseded) this.fingerprints.forget(other, sighting);
    }
    this.join(row, sighting);
    if (!row) return;
    const isOnlyRow = this.fingerprints.rowsWith(sighting).length === 1;
    // Stacks can stop once the failure keeps to forms that we have seen, and that no other line has.
    if (isNew || !isOnlyRow) {
      const sameValues = known && !known.varies.has('values') && sighting.methods.length === 1;
      for (const method of sighting.methods) keepTakingStacks(method, sameValues ? failure.call!.args[0] : undefined);
    }
    if (isOnlyRow) this.releaseHeld(row, sighting.fingerprint);
  }

  private releaseHeld(row: Row, fingerprint: string): void {
    const held = this.held.get(fingerprint) ?? [];
    const others = held.filter((each) => !agrees(row, each));
    if (others.length > 0) this.held.set(fingerprint, others);
    else this.held.delete(fingerprint);
    for (const each of held) if (agrees(row, each)) count(row.entry, each);
  }

  private recognise(sighting: Sighting): Row | undefined {
    const culprit = sighting.stacks[0] && sighting.culprits.find(({ call }) => !call.trace);
    const row = culprit ? this.byCulprit.get(culprit.call) : undefined;
    if (row && agrees(row, sighting)) return row;
    return onlyOne(this.fingerprints.rowsWith(sighting).filter((each) => agrees(each, sighting)));
  }

  /** The nearest of the rows that were changing at the time, in all the ways in which this failure differs from them. */
  private varyingRow(sighting: Sighting): Row | undefined {
    const differences = (row: Row): (keyof Traits)[] =>
      TRAITS.filter((trait) => row.traits[trait] !== sighting.traits[trait]);
    const fitting = this.complete.filter(
      (row) =>
        row.variedIn >= sighting.failure.frame - 1 &&
        agrees(row, sighting) &&
        differences(row).every((trait) => row.varies.has(trait)),
    );
    const fewest = fitting.reduce((least, row) => Math.min(least, differences(row).length), Infinity);
    const row = onlyOne(fitting.filter((each) => differences(each).length === fewest));
    if (row) row.variedIn = Math.max(row.variedIn, sighting.failure.frame);
    return row;
  }

  private addWithoutLine(sighting: Sighting, many: boolean): void {
    const known = this.recognise(sighting);
    if (known || !(many || this.incomplete.size >= MOST_WITHOUT_LINE.inAll)) {
      return this.join(known ?? this.open(sighting), sighting);
    }
    const sameStacks = (row: Row): boolean =>
      agrees(row, sighting) && row.stacks.every((stack, at) => !stack === !sighting.stacks[at]);
    let row = [...this.incomplete].find((each) => each.mixed && sameStacks(each)) ?? null;
    if (!row) {
      if (!sighting.stacks[0]) sighting.failure.notes.push(MIXED);
      row = this.open(sighting);
      if (row) row.mixed = true;
    }
    count(row?.entry ?? null, sighting);
  }

  private open(sighting: Sighting): Row | null {
    const entry = openEntry(sighting);
    if (!entry) return null;
    const { stacks, traits, methods } = sighting;
    const waitingFor = stacks[0] === null ? methods[0]! : null;
    if (waitingFor) waitingFor.wanted++;
    const row = {
      entry,
      stacks,
      traits,
      varies: new Set<keyof Traits>(),
      variedIn: -Infinity,
      mixed: false,
      waitingFor,
      lookAlikes: 0,
    };
    this.incomplete.add(row);
    return row;
  }

  /** Counts a failure that is known to be this row's, and learns from it. */
  private join(row: Row | null, sighting: Sighting): void {
    if (row) {
      if (row.entry.problem.count > 0) improve(row.entry, sighting);
      this.learn(row, sighting);
    }
    count(row?.entry ?? null, sighting);
  }

  private learn(row: Row, sighting: Sighting): void {
    const { stacks, culprits } = sighting;
    this.fingerprints.note(row, sighting);
    for (const { call } of culprits) if (!call.trace) this.byCulprit.set(call, row);

    if (!this.incomplete.has(row)) return;
    row.stacks = row.stacks.map((stack, at) => stack ?? stacks[at]!);
    const [own] = row.stacks;
    if (own) stopWaiting(row);
    if (!isComplete(row.stacks)) return;
    this.incomplete.delete(row);
    this.complete.push(row);
    const others = own && this.byStack.get(own);
    if (others) others.push(row);
    else if (own) this.byStack.set(own, [row]);
  }
}
