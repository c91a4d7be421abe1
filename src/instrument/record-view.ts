/**
 * The part of the record that belongs to one stretch of time. A watcher starts afresh with a new view, and not by
 * clearing the record, which the panel and other watchers share with it.
 */
import type { Update } from '../protocol/messages';
import { isUnderWay } from '../report/examination';
import type { Examination, Note, Problem, Report, Scope, Source } from '../report/types';
import { Array, Map, Math, Object, Set, structuredClone } from './platform/builtins';
import { detailsOf, type Details } from './problems/details';
import type { FailureFacts } from './problems/failure-facts';
import { LabelList } from './problems/labels';
import type { Entries } from './problems/record/entries';

const EARLIER: Note = {
  code: 'earlier',
  text: 'This happened earlier. It is shown because what it left invalid has been used since.',
};

/** One occurrence. A repeat that an examination has found has no facts. */
export interface Counted {
  time: number;
  frame: number;
  facts?: FailureFacts;
}

/** The occurrences of one problem that fall within a view. */
interface Share {
  /** What they make of the problem's own fields. */
  own: Pick<Problem, 'count' | 'time' | 'frame' | 'labels' | 'moreLabels'>;
  labels: LabelList;
  deliveredBefore: number;
  /** Those of the first one, where the problem shows an occurrence from before the view. */
  details: Details | null;
}

/** Adds every string in `value` to `found`. The ids of objects stand in many places of a problem. */
function collectStrings(value: unknown, found: Set<string>): void {
  if (typeof value === 'string') found.add(value);
  else if (typeof value === 'object' && value !== null) {
    for (const each of Array.isArray(value) ? value : Object.values(value)) collectStrings(each, found);
  }
}

export class RecordView {
  /** The time of the last call that it takes in. */
  until = Infinity;

  private readonly shares = new Map<string, Share>();
  private readonly before: Pick<Source, 'uncaptured' | 'omitted'>;
  private readonly pushesBefore = new Map<string, number>();
  private readonly oldExamination: Examination | undefined;
  private readonly clears: number;
  /** No occurrence in the record lies outside it. */
  private isWhole: boolean;

  /** It takes in the failures that are counted from now on, if their calls were made after `since`. */
  constructor(
    private readonly entries: Entries,
    private readonly since: number,
  ) {
    const { source, record, clears } = entries.store;
    this.before = { uncaptured: source.uncaptured, omitted: { ...source.omitted } };
    for (const { id, count } of record.scopes.values()) this.pushesBefore.set(id, count);
    this.oldExamination = isUnderWay(source.examination) ? undefined : source.examination;
    this.clears = clears;
    this.isWhole = record.problems.size === 0;
  }

  /** Call it when an occurrence has been counted in `problem`. Gives whether that is news to a listener. */
  count(problem: Problem, { time, frame, facts }: Counted): boolean {
    if (time <= this.since || time > this.until) {
      this.isWhole = false;
      return false;
    }
    const known = this.shares.get(problem.id);
    const share = known ?? {
      own: { count: 0, time, frame },
      labels: new LabelList(),
      deliveredBefore: problem.delivered,
      details:
        facts && problem.count > 1 ? { ...detailsOf(facts, this.entries.objects), ...facts.failure.details } : null,
    };
    this.shares.set(problem.id, share);
    share.own.count++;
    if (facts) share.labels.add(share.own, facts);
    return !known || problem.count === 1;
  }

  /** A problem as it is within this view, or null if it has not occurred there. */
  problem(whole: Problem): Problem | null {
    const share = this.shares.get(whole.id);
    if (!share) return null;
    if (share.own.count >= whole.count) return whole;
    const problem = { ...whole, delivered: whole.delivered - share.deliveredBefore };
    delete problem.labels;
    delete problem.moreLabels;
    const { details } = share;
    // The problem may have been explained further than the occurrence was, so it is kept where it tells of the same.
    if (details && (details.message !== whole.message || details.objects.join() !== whole.objects.join())) {
      delete problem.explanation;
      const lines = !details.location && { location: whole.location, stack: whole.stack, notes: whole.notes };
      Object.assign(problem, structuredClone(details), lines);
    }
    return { ...problem, ...structuredClone(share.own) };
  }

  /** Objects and scopes pass as they are, since a problem in a later update may refer to them. */
  update(update: Update): Update {
    return { ...update, source: this.source(update.source), problems: this.problems(update.problems) };
  }

  report(whole: Report): Report {
    const problems = this.problems(whole.problems).sort((a, b) => a.time - b.time);
    const named = new Set<string>();
    if (!this.isWhole) collectStrings(problems, named);
    const objects = new Map(whole.objects.map((object) => [object.id, object]));
    // This loop also visits the ids that it adds.
    for (const id of named) collectStrings(objects.get(id), named);
    return {
      ...whole,
      problems,
      objects: whole.objects.filter(({ id }) => this.isWhole || named.has(id)),
      scopes: this.scopes(whole.scopes, problems),
      sources: whole.sources.map((source) => this.source(source)),
    };
  }

  /** The counters in `before` mean nothing once the record has been cleared. */
  private get wasCleared(): boolean {
    return this.clears !== this.entries.store.clears;
  }

  /** Those that have occurred, with their causes even if those are older. */
  private problems(given: readonly Problem[]): Problem[] {
    const { problems: all } = this.entries.store.record;
    const shown = new Map<string, Problem>();
    for (const whole of given) {
      const problem = this.problem(whole);
      if (problem) shown.set(problem.id, problem);
    }
    for (const { causedBy } of shown.values()) {
      const cause = causedBy !== null && !shown.has(causedBy) && !this.shares.has(causedBy) && all.get(causedBy);
      if (cause) shown.set(cause.id, structuredClone({ ...cause, notes: [...cause.notes, EARLIER] }));
    }
    return [...shown.values()];
  }

  private scopes(all: readonly Scope[], problems: readonly Problem[]): Scope[] {
    const byId = new Map(all.map((scope) => [scope.id, scope]));
    const pushesBefore = (id: string): number => (this.wasCleared ? 0 : (this.pushesBefore.get(id) ?? 0));
    const kept = new Set(problems.map(({ scope }) => scope));
    for (const { id, count, open } of all) if (open > 0 || count > pushesBefore(id) || !pushesBefore(id)) kept.add(id);
    for (const id of kept) kept.add(byId.get(id ?? '')?.parent ?? null);
    return all
      .filter(({ id }) => kept.has(id))
      .map((scope) => ({
        ...scope,
        count: Math.max(scope.open, scope.count - pushesBefore(scope.id)),
        given: scope.given.filter((id) => this.shares.has(id)),
      }));
  }

  /** Faults stay, since the recorder may not have recovered from them. */
  private source(whole: Source): Source {
    const source = { ...whole, omitted: { ...whole.omitted } };
    if (this.oldExamination && this.oldExamination === this.entries.store.source.examination) delete source.examination;
    if (this.wasCleared) return source;
    source.uncaptured -= this.before.uncaptured;
    for (const kind of ['problems', 'scopes', 'objects'] as const) source.omitted[kind] -= this.before.omitted[kind];
    return source;
  }
}
