/** Which problems count, and which of those fail a run. */
import { ancestry, lookupIn } from '../../report/chain';
import { leadLocation } from '../../report/names';
import type { Problem, Report } from '../../report/types';

export interface Policy {
  failOn: 'error' | 'warning';
  allowCaught?: boolean;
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

/** Leaves out the problems that match, and those that only follow from them. */
export function withoutIgnored(report: Report, patterns: readonly Pattern[], path: (url: string) => string): Report {
  const lookup = lookupIn(report);
  const matches = (problem: Problem): boolean => {
    const lead = leadLocation(problem);
    const places = lead ? [lead.url, path(lead.url)].map((file) => `${file}:${lead.line}:${lead.column}`) : [];
    const labels = problem.objects.map((id) => lookup.object(id)?.label);
    const texts = [problem.message, problem.call, problem.advice?.rule, ...labels, ...places];
    return texts.some((text) => text && patterns.some((pattern) => pattern(text)));
  };
  const ignored = new Set(report.problems.filter(matches));
  const problems = report.problems.filter((problem) => !ancestry(problem, lookup).some((each) => ignored.has(each)));
  const kept = new Set(problems.map(({ id }) => id));
  const scopes = report.scopes.map((scope) => ({ ...scope, given: scope.given.filter((id) => kept.has(id)) }));
  return { ...report, problems, scopes };
}

export function fails({ severity, scope, kind }: Problem, { failOn, allowCaught }: Policy): boolean {
  // Advice about a scope is not an error that the scope caught.
  if (allowCaught && scope !== null && kind !== 'advice') return false;
  return severity === 'error' || severity === failOn;
}
