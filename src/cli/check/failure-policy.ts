/** Which problems count, and which of those fail a run. */
import { ancestry, lookupIn } from '../../report/chain';
import { leadLocation } from '../../report/names';
import type { Problem, Report } from '../../report/types';

export interface FailurePolicy {
  failOn: 'error' | 'warning';
  allowCaught?: boolean;
  failOnPageError?: boolean;
}

export type Pattern = (text: string) => boolean;

/**
 * Plain text with `*`, or `/a regular expression/`. Text is the default because a message pasted as a regular
 * expression, with its `[Buffer "a"]`, would match nearly everything.
 */
export function parsePattern(source: string): Pattern {
  const [, body, flags] = /^\/(.+)\/([imsu]*)$/s.exec(source) ?? [];
  if (body !== undefined) {
    const expression = new RegExp(body, flags);
    return (text) => expression.test(text);
  }
  const pieces = source.toLowerCase().split('*').filter(Boolean);
  if (pieces.length === 0) throw new Error('It would ignore every problem.');
  return (text) => {
    const lower = text.toLowerCase();
    let from = 0;
    return pieces.every((piece) => {
      const at = lower.indexOf(piece, from);
      from = at + piece.length;
      return at >= 0;
    });
  };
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

/**
 * Leaves out the problems that match, and those that only follow from them. A problem that folds several objects must
 * match for every one of them, or ignoring one object would hide the mistakes of the others.
 */
export function withoutIgnored(report: Report, patterns: readonly Pattern[], path: (url: string) => string): Report {
  const lookup = lookupIn(report);
  const isMatch = (text: string | null | undefined): boolean => !!text && patterns.some((pattern) => pattern(text));
  const matches = (problem: Problem): boolean => {
    const lead = leadLocation(problem);
    const places = lead ? [lead.url, path(lead.url)].map((file) => `${file}:${lead.line}:${lead.column}`) : [];
    const labels = problem.objects.map((id) => lookup.object(id)?.label ?? '');
    return (
      [problem.call, problem.advice?.rule, ...places].some(isMatch) ||
      wordingsOf(problem, labels).every((texts) => texts.some(isMatch))
    );
  };
  const ignored = new Set(report.problems.filter(matches));
  const problems = report.problems.filter((problem) => !ancestry(problem, lookup).some((each) => ignored.has(each)));
  const kept = new Set(problems.map(({ id }) => id));
  const scopes = report.scopes.map((scope) => ({ ...scope, given: scope.given.filter((id) => kept.has(id)) }));
  return { ...report, problems, scopes };
}

export function fails({ severity, scope, kind }: Problem, { failOn, allowCaught }: FailurePolicy): boolean {
  // Advice about a scope is not an error that the scope caught.
  if (allowCaught && scope !== null && kind !== 'advice') return false;
  return severity === 'error' || severity === failOn;
}
