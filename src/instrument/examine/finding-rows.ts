/** The problems of all examinations. A later one adds to the problem that an earlier one has for the same line and reason. */
import { isDependency } from '../../report/dependency';
import type { ExaminationRule } from '../../report/rules';
import type { InvisibleReason, Problem } from '../../report/types';
import type { Call, CallSite } from '../model/call';
import type { CommandPlace } from '../model/command';
import { failureOf, type Declaration, type Link } from '../model/failure';
import { CommandCall } from '../model/passes';
import { Map } from '../platform/builtins';
import { stackFramesOf } from '../platform/trace';
import { toDeclared, toRelated } from '../problems/details';
import type { Problems } from '../problems/problems';
import type { Entries } from '../problems/record/entries';

/** The line of the call and, if that is in a dependency, the user's own line that led to it. */
export function lineOf({ method, trace }: CallSite): string {
  const frames = stackFramesOf(trace);
  const places = [frames[0], frames.find(({ url }) => !isDependency(url))];
  return `${method.name} ${places.map((frame) => frame && `${frame.url}:${frame.line}:${frame.column}`).join(' ')}`;
}

export interface Wording {
  message: string;
  fix: string;
  links: Link[];
  /** These are shown after the first link. */
  declarations?: Declaration[];
}

export class FindingRows {
  private readonly byKey = new Map<string, Problem>();

  constructor(
    private readonly problems: Problems,
    private readonly entries: Entries,
  ) {}

  /** Counts one occurrence at a command. Gives its problem, which is still to be worded, or null if the record is full. */
  count(rule: ExaminationRule, reason: InvisibleReason | undefined, place: CommandPlace, submit: Call): Problem | null {
    const { problems } = this;
    const key = `${rule} ${reason} ${lineOf(place.commands[place.index]!)}`;
    const known = this.byKey.get(key);
    if (known) {
      problems.countRepeat(known, submit);
      return known;
    }
    const failure = failureOf('advice', rule, new CommandCall(place, submit), submit.target!.device);
    failure.gist = `${rule} ${reason}`;
    failure.accepted = {};
    failure.severity = 'warning';
    failure.place = place;
    failure.details = { advice: { rule, fix: '', problems: [], ...(reason && { reason }) } };
    problems.recordFailure(failure);
    // Without a stack it would wait for a repeat, and none is coming.
    if (!problems.rows.rowOf(failure)) problems.releaseHeld();
    const problem = problems.rows.rowOf(failure)?.problem ?? null;
    if (problem) this.byKey.set(key, problem);
    return problem;
  }

  word(
    problem: Problem,
    { message, fix, links, declarations = [] }: Wording,
    severity: Problem['severity'] = 'warning',
  ): void {
    const { store, objects } = this.entries;
    problem.severity = severity;
    problem.message = message;
    problem.advice!.fix = fix;
    problem.related = links.map((link) => toRelated(link, objects));
    problem.related.splice(1, 0, ...declarations.map((each) => toDeclared(each, objects)));
    store.put('problems', problem);
  }

  /** Call it when the record is cleared. */
  forget(): void {
    this.byKey.clear();
  }
}
