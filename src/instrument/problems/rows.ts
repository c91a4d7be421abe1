import { LIMITS } from '../../report/limits';
import { putFirst } from '../../report/put-first';
import type { Note, Problem, Related } from '../../report/types';
import type { Failure, Link } from '../model/failure';
import type { StackBudget } from '../model/stack-budget';
import { Math, Object } from '../platform/builtins';
import { fenced } from '../platform/faults';
import { perObject } from '../platform/per-object';
import { detailsOf, toRelated, type Details } from './details';
import { occurrenceOf, placeHash } from './explain/occurrence';
import type { FailureFacts } from './failure-facts';
import type { Guilt } from './guilt/guilt';
import type { GuiltSearch } from './guilt/search';
import { LabelList } from './labels';
import type { Entries } from './record/entries';
import { RowsByMessage, wasHeardIdle } from './rows-by-message';

/** One problem of the report, with what we need in order to add its repeats. */
export interface Row {
  problem: Problem;
  /** The row that this one only follows from. */
  cause: Row | null;
  /** Counts the times that its details were replaced by those of a repeat. */
  revision: number;
  /** How often the record had been cleared when this was added. */
  clears: number;
  labels: LabelList;
  /** How many more repeats may be examined for the lines that this row lacks. */
  triesLeft: number;
  /** How many of its failures were heard while idle. */
  idleCount: number;
}

/** How far one failure has got on its way into a row. */
export interface Progress {
  /** Null until it has been counted, and when the record had no room for it. */
  row: Row | null;
  /** It, or the failure that it follows from, is waiting for a repeat that may bring its line. */
  held: boolean;
  /** What is to run once it has been counted; null from then on. */
  listeners: ((row: Row | null) => void)[] | null;
}

/**
 * How many repeats of a command are compared with the first, to learn whether a breakpoint can rely on its arguments.
 */
const REPEATS_COMPARED = 4;

export const CAUSE_NOT_KNOWN: Note = {
  code: 'idle',
  text: 'It uses an object that an error left invalid while not recording, and is listed under the likeliest such error.',
};

const SOME_WHILE_IDLE: Note = {
  code: 'idle',
  text: 'This message also came while not recording. Those occurrences are counted here, but their calls are not known.',
};

/** The problem's own line weighs more than those of all its related calls. */
const missingLines = ({ location, related }: Details): number =>
  (location ? 0 : 100) + related.filter((other) => !other.location && !other.wgsl).length;

const keyOf = ({ call, object, location }: Related): string =>
  `${call} ${object} ${location?.line} ${location?.column}`;

/** Gives a new row the problem of an idle one, whose id other entries refer to, with the new row's details. */
function takeOver(row: Row, idle: Row): void {
  const { time, frame, delivered } = idle.problem;
  row.idleCount = idle.idleCount;
  // The call that made its object invalid was not recorded either, so the cause stays the one that was found then.
  if (!row.cause && idle.cause) {
    row.cause = idle.cause;
    row.problem.causedBy = idle.cause.problem.id;
    row.problem.notes.push(CAUSE_NOT_KNOWN);
  }
  row.problem = Object.assign(idle.problem, row.problem, { time, frame, delivered });
}

/** Adds rows to the record and counts failures in them. Which row a failure belongs in is decided in `fold.ts`. */
export class Rows {
  readonly progressOf = perObject<Failure, Progress>(() => ({ row: null, held: false, listeners: [] }));
  readonly byMessage = new RowsByMessage<Row>();

  constructor(
    private readonly entries: Entries,
    private readonly budget: StackBudget,
    private readonly guiltSearch: GuiltSearch,
    private readonly onCounted: (failure: Failure, row: Row, facts: FailureFacts) => void,
  ) {}

  rowOf(failure: Failure | null | undefined): Row | null {
    return failure ? this.progressOf(failure).row : null;
  }

  /** False once the user has cleared it away. */
  isInRecord(row: Row): boolean {
    return row.clears === this.entries.store.clears;
  }

  /** Runs `listener` with the failure's row once it has been counted, or with null if the record had no room for it. */
  whenCounted(failure: Failure, listener: (row: Row | null) => void): void {
    const progress = this.progressOf(failure);
    if (progress.held) progress.listeners ??= [];
    if (progress.listeners) progress.listeners.push(listener);
    else listener(progress.row);
  }

  /** Ends a failure's way without adding to a count, as when it turns out to be one that has been counted already. */
  assign(failure: Failure, row: Row | null): void {
    const progress = this.progressOf(failure);
    const listeners = progress.listeners ?? [];
    Object.assign(progress, { row, held: false, listeners: null });
    for (const listener of listeners) fenced('recording a problem', () => listener(row));
  }

  /**
   * A new row that shows this failure, with a count of 0. Null when the record is full. If the same error was heard
   * while idle, the new row takes over that problem, so that the error is not listed twice.
   */
  open(facts: FailureFacts): Row | null {
    const { store, devices, objects } = this.entries;
    const { failure, scope } = facts;
    const idle = wasHeardIdle(failure) ? undefined : this.byMessage.takeIdleRow(facts);
    if (!idle && !store.hasRoom('problems')) return null;
    const cause = this.rowOf(facts.cause?.failure);
    const problem: Problem = {
      id: idle?.problem.id ?? store.id('p'),
      kind: failure.kind,
      count: 0,
      ...detailsOf(facts, objects),
      scope,
      causedBy: cause?.problem.id ?? null,
      source: store.source.id,
      device: devices.idOf(failure.device),
      delivered: 0,
      time: failure.time,
      frame: failure.frame,
      lastFrame: failure.frame,
      ...failure.details,
    };
    const labels = new LabelList();
    const row = { problem, cause, revision: 0, clears: store.clears, labels, triesLeft: 3, idleCount: 0 };
    if (idle) takeOver(row, idle);
    this.searchForGuilt(row, failure);
    fenced('asking for stacks', () => this.askForLines(row, failure));
    return row;
  }

  /**
   * If a repeat has more lines, the row shows it in place of the earlier failure. All details change together, so two
   * failures are never mixed.
   */
  improve(row: Row, facts: FailureFacts): void {
    const { problem } = row;
    const { failure } = facts;
    const { call, place } = failure;
    if (call?.trace && missingLines(problem) > 0 && (!problem.location || row.triesLeft-- > 0)) {
      const details = detailsOf(facts, this.entries.objects);
      if (missingLines(details) < missingLines(problem)) {
        delete problem.explanation;
        Object.assign(problem, details, failure.gist !== undefined && failure.details);
        row.revision++;
        this.searchForGuilt(row, failure);
      }
      this.askForLines(row, failure);
    } else if (place && problem.occurrence && problem.count - row.idleCount <= REPEATS_COMPARED) {
      if (occurrenceOf(failure)?.state !== problem.occurrence.state) problem.occurrence.place = placeHash(place);
    }
  }

  /** Counts a failure in a row. Null stands for the row that the record had no room for. */
  count(row: Row | null, facts: FailureFacts): void {
    const { failure } = facts;
    if (row) {
      const { problem } = row;
      // A row that has taken over from an idle one adds that count last, so that listeners hear of a first occurrence.
      const inherited = problem.count++ === 0 ? row.idleCount : 0;
      if (wasHeardIdle(failure)) row.idleCount++;
      const isMixed = row.idleCount > 0 && problem.count + inherited > row.idleCount;
      if (isMixed && !problem.notes.includes(SOME_WHILE_IDLE)) problem.notes.push(SOME_WHILE_IDLE);
      problem.time = Math.min(problem.time, failure.time);
      problem.frame = Math.min(problem.frame, failure.frame);
      problem.lastFrame = Math.max(problem.lastFrame, failure.frame);
      fenced('folding repeats', () => this.byMessage.note(row, facts));
      if (!wasHeardIdle(failure)) fenced('listing labels', () => row.labels.add(problem, facts));
      this.entries.store.put('problems', problem);
      this.progressOf(failure).row = row;
      fenced('telling of a problem', () => this.onCounted(failure, row, facts));
      problem.count += inherited;
      if (inherited > 0) this.entries.store.put('problems', problem);
    }
    this.assign(failure, row);
  }

  /** For calls that turn out to bear on a problem after its row was opened. */
  addRelated({ problem }: Row, links: Link[]): void {
    const added = links.map((link) => toRelated(link, this.entries.objects));
    problem.related = [...problem.related.slice(0, LIMITS.related - links.length), ...added];
    this.entries.store.put('problems', problem);
  }

  /** Asks the browser which object is at fault, unless that is evident, and puts the answer first. */
  private searchForGuilt(row: Row, failure: Failure): void {
    const { problem, revision } = row;
    if (row.cause || problem.explanation !== undefined) return;
    this.guiltSearch.start(failure, ({ links, explanation }: Guilt) => {
      if (row.revision !== revision || !this.isInRecord(row)) return;
      const first = links.map((link) => toRelated(link, this.entries.objects));
      problem.related = putFirst(first, problem.related, keyOf);
      if (explanation) problem.explanation = explanation;
      this.entries.store.put('problems', problem);
    });
  }

  /** Has every call take a stack for a while, so that a repeat brings the lines that this row lacks. */
  private askForLines({ problem, cause }: Row, { call, place, gist }: Failure): void {
    // The rules that look at frames ask for stacks themselves.
    if (gist !== undefined) return;
    // The related calls of an error that only follows from another are not worth that.
    const lacksLines = cause ? !problem.location : missingLines(problem) > 0;
    if (call && lacksLines) this.budget.boost(place?.commands.length ?? 0);
  }
}
