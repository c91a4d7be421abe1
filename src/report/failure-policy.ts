/** Which problems count, and which of those fail a run. */
import { ancestry, lookupIn } from './chain';
import { headlineOf } from './headline';
import { callLocation } from './names';
import type { Pattern } from './patterns';
import type { Problem, Report } from './types';

export interface FailurePolicy {
  failOn: 'error' | 'warning';
  allowCaught?: boolean;
  failOnPageError?: boolean;
}

/** A placeholder for the labels that a problem does not list. Only a pattern that accepts any label can match it. */
const UNKNOWN_LABEL = '\0';

/**
 * A problem can stand for the same mistake on several objects, but has only the first one's message. This gives the
 * message and the labels as they would read for each object, by swapping the label that the browser has put in quotes.
 */
function wordingsOf({ message, labels: folded = [], moreLabels }: Problem, labels: string[]): string[][] {
  if (folded.length === 0) return [[message, ...labels]];
  const shared = labels.filter((label) => !folded.includes(label));
  const messageFor = (label: string): string => {
    let text = message;
    for (const first of folded) {
      for (const quote of ['"', "'", '`']) text = text.split(quote + first + quote).join(quote + label + quote);
    }
    return text;
  };
  // Labels are listed only when the objects differ, so a list of one means that there are also objects without a label.
  const all = moreLabels || folded.length === 1 ? [...folded, UNKNOWN_LABEL] : folded;
  return all.map((label) => [messageFor(label), label, ...shared]);
}

/** The problems that match. One that folds several objects must match for `every` one of them, or for `some`. */
export function matching(
  report: Report,
  patterns: readonly Pattern[],
  path: (url: string) => string,
  objects: 'every' | 'some',
): Problem[] {
  const lookup = lookupIn(report);
  const isMatch = (text: string | null | undefined): boolean => !!text && patterns.some((pattern) => pattern(text));
  const matches = (problem: Problem): boolean => {
    const places = [problem.lead, callLocation(problem)].flatMap((at) =>
      at ? [at.url, path(at.url)].map((file) => `${file}:${at.line}:${at.column}`) : [],
    );
    const labels = problem.objects.map((id) => lookup.object(id)?.label ?? '');
    return (
      [problem.call, problem.advice?.rule, problem.compilation && headlineOf(problem), ...places].some(isMatch) ||
      wordingsOf(problem, labels)[objects]((texts) => texts.some(isMatch))
    );
  };
  return report.problems.filter(matches);
}

/**
 * Leaves out the problems that match, and those that only follow from them. A problem that folds several objects must
 * match for every one of them, or ignoring one object would hide the mistakes of the others.
 */
export function withoutIgnored(report: Report, patterns: readonly Pattern[], path: (url: string) => string): Report {
  return without(report, matching(report, patterns, path, 'every'));
}

/** Leaves out these problems, and those that only follow from them. */
export function without(report: Report, unwanted: readonly Problem[]): Report {
  const lookup = lookupIn(report);
  const ignored = new Set(unwanted);
  const problems = report.problems.filter((problem) => !ancestry(problem, lookup).some((each) => ignored.has(each)));
  const kept = new Set(problems.map(({ id }) => id));
  const scopes = report.scopes.map((scope) => ({ ...scope, given: scope.given.filter((id) => kept.has(id)) }));
  return { ...report, problems, scopes };
}

export function fails(problem: Problem, { failOn, allowCaught }: FailurePolicy): boolean {
  const { severity, scope, kind, simulated, noticed } = problem;
  // A failure was asked for, and the page has dealt with it.
  if (simulated && noticed) return false;
  // Advice about a scope is not an error that the scope caught.
  if (allowCaught && scope !== null && kind !== 'advice') return false;
  return severity === 'error' || severity === failOn;
}
