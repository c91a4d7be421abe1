/**
 * Decides which row a failure belongs in. Two failures share one only if they are known to be the same mistake: by
 * their stacks, or, where one has none, by being the same call at the same place in its frame as one that had.
 */
import type { Note } from '../../report/types';
import type { CallSite } from '../model/call';
import { commandAt } from '../model/command';
import type { Wanted } from '../model/line-watch';
import type { StackBudget } from '../model/stack-budget';
import { Map, Math, Set, WeakMap } from '../platform/builtins';
import { StackIndex } from '../platform/stack-index';
import type { Stack } from '../platform/trace';
import type { FailureFacts, Traits } from './failure-facts';
import { Fingerprints } from './fingerprints';
import type { Row, Rows } from './rows';

const TRAITS = ['objects', 'values', 'ordinal', 'position'] as const;
/** When more different failures than this stay without a line, they share one row, which says so. */
const MOST_WITHOUT_LINE = { atOnce: 4, inAll: 8 };
/** A row stops waiting for its line after this many look-alikes from other lines. */
const LOOK_ALIKES_AWAITED = 20;
/** So many times, a repeat without a stack has all calls of its method take one, each time for about `frames`. */
const PURSUITS = { most: 8, frames: 4 };

const MIXED: Note = {
  code: 'no-stack',
  text: 'These calls differ from each other and had no stack, so they may be from more than one line.',
};

/** A row, with what its failures have looked like. */
interface Mistake {
  row: Row;
  /** As in `FailureFacts`. A repeat fills in those that are null. */
  stacks: (Stack | null)[];
  /** Those of its first failure. */
  traits: Traits;
  /** The traits in which its failures have been seen to differ, and the latest frame in which a new form came. */
  varies: Set<keyof Traits>;
  variedIn: number;
  /** It collects different failures that have no line. */
  mixed: boolean;
  /** Set while it has no line, and the calls that may repeat it take stacks. */
  stopWaitingForLine: (() => void) | null;
  /** How often a repeat has come without a stack all the same, and the frame of the latest. */
  pursuits: number;
  pursuedIn: number;
  lookAlikes: number;
}

const hasAllStacks = (stacks: (Stack | null)[]): boolean => !stacks.includes(null);

/** Whether the stacks agree wherever both sides have one. */
const agrees = (mistake: Mistake, { stacks }: FailureFacts): boolean =>
  stacks.every((stack, at) => !stack || !mistake.stacks[at] || stack.isSameCallSite(mistake.stacks[at]));

const onlyOne = <T>(items: T[]): T | undefined => (items.length === 1 ? items[0] : undefined);

function wantedOf({ failure: { call, place } }: FailureFacts): Wanted {
  return { method: call!.method, firstArgument: call!.args[0], slot: place ? commandAt(place)?.slot : undefined };
}

function stopWaiting(mistake: Mistake): void {
  mistake.stopWaitingForLine?.();
  mistake.stopWaitingForLine = null;
}

/** The mistakes behind failures that have the same key, and so look alike in everything but their stacks. */
export class LookAlikes {
  /** Those that have all their stacks, and those that lack some. */
  private readonly complete: Mistake[] = [];
  private readonly incomplete = new Set<Mistake>();
  private readonly byStack = new StackIndex<Mistake[]>();
  private readonly fingerprints = new Fingerprints<Mistake>();
  /**
   * A destroy() without a stack is still one known call, so all that fails on one line because of it is one mistake.
   */
  private readonly byCulprit = new WeakMap<CallSite, Mistake>();
  /** Failures without a stack that fit no mistake yet, by fingerprint. A repeat may bring their line. */
  private readonly held = new Map<string, FailureFacts[]>();

  constructor(
    private readonly rows: Rows,
    private readonly budget: StackBudget,
  ) {}

  /** Counts a failure in its row and gives true, or holds it until a repeat or `release` and gives false. */
  add(facts: FailureFacts): boolean {
    if (hasAllStacks(facts.stacks)) {
      this.addWithStacks(facts);
      return true;
    }
    const mistake = this.recognise(facts);
    if (mistake && (this.incomplete.has(mistake) || this.fingerprints.isRecent(mistake, facts))) {
      this.join(mistake, facts);
      this.pursue(mistake, facts);
      return true;
    }
    const { fingerprint } = facts;
    (this.held.get(fingerprint) ?? this.held.set(fingerprint, []).get(fingerprint)!).push(facts);
    for (const method of facts.methods) this.budget.keepTakingStacks(method);
    return false;
  }

  /** Counts the held failures for which `isDue`, with what is known by now. Gives whether any are still held. */
  release(isDue: (facts: FailureFacts) => boolean): boolean {
    const due: FailureFacts[] = [];
    for (const [fingerprint, repeats] of this.held) {
      if (!isDue(repeats[0]!)) continue;
      this.held.delete(fingerprint);
      for (const facts of repeats) due.push(facts);
    }
    const unknown: FailureFacts[] = [];
    for (const facts of due.sort((a, b) => a.failure.time - b.failure.time)) {
      const mistake = this.recognise(facts) ?? this.nearestVarying(facts);
      if (mistake) this.rows.count(mistake.row, facts);
      else unknown.push(facts);
    }
    const many = new Set(unknown.map(({ fingerprint }) => fingerprint)).size > MOST_WITHOUT_LINE.atOnce;
    for (const facts of unknown) this.addWithoutLine(facts, many);
    return this.held.size > 0;
  }

  /** The record is being cleared, so no row waits for its line any longer. */
  forget(): void {
    this.incomplete.forEach(stopWaiting);
  }

  private addWithStacks(facts: FailureFacts): void {
    const { stacks, traits, failure } = facts;
    const alike = this.fingerprints.seenWith(facts);
    const known = (stacks[0] ? this.byStack.get(stacks[0]) : this.complete)?.find((each) => agrees(each, facts));
    const lineless = alike.find((each) => this.incomplete.has(each) && agrees(each, facts));
    for (const other of this.incomplete) {
      // A row without a line may turn out to be from a line that has a row already. The two stay apart, since listeners
      // have been told of both.
      if (other === lineless || ++other.lookAlikes === LOOK_ALIKES_AWAITED) stopWaiting(other);
    }
    const mistake = known ?? lineless ?? this.open(facts);
    const isNewForm = !mistake || !alike.includes(mistake);
    if (known && isNewForm && !this.held.has(facts.fingerprint)) {
      for (const trait of TRAITS) if (traits[trait] !== known.traits[trait]) known.varies.add(trait);
      known.variedIn = Math.max(known.variedIn, failure.frame);
    }
    for (const other of alike) {
      const isSuperseded =
        other === lineless || (!this.incomplete.has(other) && !this.fingerprints.isRecent(other, facts));
      if (other !== mistake && isSuperseded) this.fingerprints.forget(other, facts);
    }
    this.join(mistake, facts);
    if (!mistake) return;
    const isUnambiguous = this.fingerprints.seenWith(facts).length === 1;
    // Stacks are needed until the failure keeps to fingerprints that we have seen, and that no other line has.
    if (isNewForm || !isUnambiguous) this.takeStacksFor(facts, known);
    if (isUnambiguous) this.countHeld(mistake, facts.fingerprint);
  }

  /** Has the next repeats take stacks, and as few other calls as it can. `known` is the mistake, if it is not new. */
  private takeStacksFor(facts: FailureFacts, known: Mistake | undefined): void {
    const { budget } = this;
    if (known && facts.methods.length === 1) {
      const { method, firstArgument, slot } = wantedOf(facts);
      if (!known.varies.has('values')) return budget.keepTakingStacks(method, firstArgument);
      if (slot !== undefined && !known.varies.has('position')) return budget.lineWatch.follow(method, slot);
    }
    for (const method of facts.methods) budget.keepTakingStacks(method);
  }

  /** Counts the held failures that a repeat with stacks has shown to be this mistake. */
  private countHeld(mistake: Mistake, fingerprint: string): void {
    const held = this.held.get(fingerprint) ?? [];
    const others = held.filter((each) => !agrees(mistake, each));
    if (others.length > 0) this.held.set(fingerprint, others);
    else this.held.delete(fingerprint);
    for (const each of held) if (agrees(mistake, each)) this.rows.count(mistake.row, each);
  }

  /** The one mistake that a failure without all its stacks can be, if there is just one. */
  private recognise(facts: FailureFacts): Mistake | undefined {
    const culprit = facts.stacks[0] && facts.culprits.find(({ call }) => !call.trace);
    const mistake = culprit ? this.byCulprit.get(culprit.call) : undefined;
    if (mistake && agrees(mistake, facts)) return mistake;
    return onlyOne(this.fingerprints.seenWith(facts).filter((each) => agrees(each, facts)));
  }

  /**
   * For a mistake that changes its form, such as one whose offset grows. It must have been changing at the time, and in
   * every trait in which this failure differs from it. Of several, the one with the fewest differences wins.
   */
  private nearestVarying(facts: FailureFacts): Mistake | undefined {
    const differences = (mistake: Mistake): (keyof Traits)[] =>
      TRAITS.filter((trait) => mistake.traits[trait] !== facts.traits[trait]);
    const fitting = this.complete.filter(
      (each) =>
        each.variedIn >= facts.failure.frame - 1 &&
        agrees(each, facts) &&
        differences(each).every((trait) => each.varies.has(trait)),
    );
    const fewest = fitting.reduce((least, each) => Math.min(least, differences(each).length), Infinity);
    const mistake = onlyOne(fitting.filter((each) => differences(each).length === fewest));
    if (mistake) mistake.variedIn = Math.max(mistake.variedIn, facts.failure.frame);
    return mistake;
  }

  private addWithoutLine(facts: FailureFacts, many: boolean): void {
    const known = this.recognise(facts);
    if (known || !(many || this.incomplete.size >= MOST_WITHOUT_LINE.inAll)) {
      return this.join(known ?? this.open(facts), facts);
    }
    const hasSameStacks = (each: Mistake): boolean =>
      agrees(each, facts) && each.stacks.every((stack, at) => !stack === !facts.stacks[at]);
    let mistake = [...this.incomplete].find((each) => each.mixed && hasSameStacks(each)) ?? null;
    if (!mistake) {
      if (!facts.stacks[0]) facts.failure.notes.push(MIXED);
      mistake = this.open(facts);
      if (mistake) mistake.mixed = true;
    }
    this.rows.count(mistake?.row ?? null, facts);
  }

  /** For a repeat without a stack. If its row still has no line, the next repeat may come soon. */
  private pursue(mistake: Mistake, { failure, methods }: FailureFacts): void {
    if (!mistake.stopWaitingForLine || failure.frame <= mistake.pursuedIn + PURSUITS.frames) return;
    mistake.pursuedIn = failure.frame;
    if (mistake.pursuits++ < PURSUITS.most) this.budget.keepTakingStacks(methods[0]!);
  }

  /** Null when the record is full. */
  private open(facts: FailureFacts): Mistake | null {
    const row = this.rows.open(facts);
    if (!row) return null;
    const { stacks, traits } = facts;
    const mistake: Mistake = {
      row,
      stacks,
      traits,
      varies: new Set(),
      variedIn: -Infinity,
      mixed: false,
      stopWaitingForLine: stacks[0] === null ? this.budget.waitForLine(wantedOf(facts)) : null,
      pursuits: 0,
      pursuedIn: -Infinity,
      lookAlikes: 0,
    };
    this.incomplete.add(mistake);
    return mistake;
  }

  /** Counts a failure that is known to be this mistake, and learns from it. */
  private join(mistake: Mistake | null, facts: FailureFacts): void {
    if (mistake) {
      if (mistake.row.problem.count > 0) this.rows.improve(mistake.row, facts);
      this.learn(mistake, facts);
    }
    this.rows.count(mistake?.row ?? null, facts);
  }

  private learn(mistake: Mistake, facts: FailureFacts): void {
    const { stacks, culprits } = facts;
    this.fingerprints.note(mistake, facts);
    for (const { call } of culprits) if (!call.trace) this.byCulprit.set(call, mistake);

    if (!this.incomplete.has(mistake)) return;
    mistake.stacks = mistake.stacks.map((stack, at) => stack ?? stacks[at]!);
    const [own] = mistake.stacks;
    if (own) stopWaiting(mistake);
    if (!hasAllStacks(mistake.stacks)) return;
    this.incomplete.delete(mistake);
    this.complete.push(mistake);
    const others = own && this.byStack.get(own);
    if (others) others.push(mistake);
    else if (own) this.byStack.set(own, [mistake]);
  }
}
