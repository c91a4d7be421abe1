import type { Problem } from '../../report/types';
import type { Call } from '../model/call';
import type { Failure } from '../model/failure';
import type { Model } from '../model/model';
import { Map, Set, WeakMap } from '../platform/builtins';
import { fault, fenced, fencedAsync } from '../platform/faults';
import { FAULT } from './details';
import { causeOf } from './explain/causes';
import { factsOf, minimalFactsOf, type FailureFacts } from './failure-facts';
import { LookAlikes } from './fold';
import { GuiltSearch } from './guilt/search';
import { IdleErrors } from './idle-errors';
import type { Entries } from './record/entries';
import { Rows, type Row } from './rows';
import { wasHeardIdle } from './rows-by-message';

/**
 * A failure without a stack waits for a repeat that has one: until `milliseconds` and `frames` have both passed, or
 * `longest`.
 */
const HOLD = { milliseconds: 250, frames: 4, longest: 1_500 };
const MOST_HELD = 20_000;

/**
 * Takes each failure into the record: it finds the cause, then the row, and holds a failure that cannot be placed in
 * one yet.
 */
export class Problems {
  readonly rows: Rows;
  /** Hears of each `countRepeat`. */
  onRepeat?: (problem: Problem, call: Call) => void;
  private readonly idleErrors: IdleErrors;
  private readonly byKey = new Map<string, LookAlikes>();
  /** The rows of failures that a fault of ours kept from being explained, by key. */
  private readonly unexplained = new Map<string, Row>();
  /** The groups that hold a failure. */
  private readonly holding = new Set<LookAlikes>();
  private readonly heldSince = new WeakMap<FailureFacts, { time: number; frame: number }>();
  private heldCount = 0;
  private isCheckScheduled = false;

  constructor(
    private readonly model: Model,
    private readonly entries: Entries,
    /** Runs each time that a failure is counted in a row. */
    onCounted: (failure: Failure, row: Row, facts: FailureFacts) => void,
  ) {
    this.rows = new Rows(entries, model.budget, new GuiltSearch(model), (failure, row, facts) => {
      this.idleErrors.noteCounted(failure, row);
      onCounted(failure, row, facts);
    });
    this.idleErrors = new IdleErrors(this.rows);
  }

  /**
   * Counts a failure in its row: at once if it has its stacks, and otherwise later. `rows.whenCounted` tells when and
   * where.
   */
  recordFailure(failure: Failure): void {
    this.rows.progressOf(failure).row = null;
    try {
      this.explainAndFold(failure);
    } catch (error) {
      fault('explaining a problem', error);
      if (this.rows.rowOf(failure)) return;
      failure.notes.push(FAULT);
      fenced('recording a problem', () => this.recordUnexplained(minimalFactsOf(failure, this.entries)));
    }
  }

  /** Like `recordFailure`, but after the failures of earlier calls, one of which may be its cause. */
  recordInOrder(failure: Failure): void {
    this.model.pending.inOrder(() => this.recordFailure(failure));
  }

  /** For an occurrence that its finder has folded already, and so has no failure of its own. */
  countRepeat(problem: Problem, call: Call): void {
    problem.count++;
    problem.lastFrame = call.frame;
    this.onRepeat?.(problem, call);
  }

  /** Stops waiting for repeats, and counts the held failures with what is known of them now. */
  releaseHeld(): void {
    this.release(() => true);
  }

  /** Forgets all rows. Call it before the record is cleared. */
  forget(): void {
    this.releaseHeld();
    for (const group of this.byKey.values()) group.forget();
    this.byKey.clear();
    this.unexplained.clear();
    this.rows.byMessage.forget();
  }

  private explainAndFold(failure: Failure): void {
    const { rows } = this;
    const cause = causeOf(failure);
    if (cause) {
      const earlier = rows.progressOf(cause.failure);
      // The user has cleared the cause away, but its object is still invalid, so it is shown again.
      if (earlier.row && !earlier.held && !rows.isInRecord(earlier.row)) this.recordFailure(cause.failure);
      if (earlier.held) {
        rows.progressOf(failure).held = true;
        return rows.whenCounted(cause.failure, () => this.recordFailure(failure));
      }
    }
    this.fold(factsOf(failure, cause, rows.rowOf(cause?.failure)?.problem.id, this.entries));
  }

  private fold(facts: FailureFacts): void {
    const { clock, frames, budget, pending } = this.model;
    if (wasHeardIdle(facts.failure)) {
      const counted = this.idleErrors.add(facts);
      if (counted) pending.expect(fencedAsync('recording a problem', () => counted));
      return;
    }
    const group = this.byKey.get(facts.key) ?? new LookAlikes(this.rows, budget);
    const isCounted = group.add(facts);
    // With no room in the record there is no row, and so nothing to remember.
    if (!isCounted || this.rows.rowOf(facts.failure)) this.byKey.set(facts.key, group);
    if (isCounted) return;
    this.rows.progressOf(facts.failure).held = true;
    this.heldSince.set(facts, { time: clock.now(), frame: frames.current });
    this.holding.add(group);
    this.scheduleCheck();
    if (++this.heldCount > MOST_HELD) this.releaseHeld();
  }

  /** The last resort after a fault, which relies on as little of our code as it can. */
  private recordUnexplained(facts: FailureFacts): void {
    const row = this.unexplained.get(facts.key) ?? this.rows.open(facts);
    if (row) this.unexplained.set(facts.key, row);
    this.rows.count(row, facts);
  }

  private hasWaitedEnough(facts: FailureFacts): boolean {
    const { time, frame } = this.heldSince.get(facts)!;
    const age = this.model.clock.now() - time;
    return age >= HOLD.longest || (age >= HOLD.milliseconds && this.model.frames.current - frame >= HOLD.frames);
  }

  private release(isDue: (facts: FailureFacts) => boolean): void {
    const stillHolding: LookAlikes[] = [];
    // Counting a failure also records what follows from it, which may be held in turn. This loop visits those too.
    for (const group of this.holding) {
      this.holding.delete(group);
      if (fenced('folding repeats', () => group.release(isDue))) stillHolding.push(group);
    }
    for (const group of stillHolding) this.holding.add(group);
    if (this.holding.size === 0) this.heldCount = 0;
  }

  private scheduleCheck(): void {
    if (this.isCheckScheduled || this.holding.size === 0) return;
    this.isCheckScheduled = true;
    this.model.clock.afterDelay('folding repeats', HOLD.milliseconds / 2, () => {
      this.isCheckScheduled = false;
      this.release((facts) => this.hasWaitedEnough(facts));
      this.scheduleCheck();
    });
  }
}
