/** One watcher's problems. It decides what is reported, and folds repeats. */
import { hash } from '../instrument/platform/hash';
import type { Problem } from '../report/types';
import type { Extra } from './extras';
import type { Finding } from './finding';
import { cleanUrl } from './urls';
import { essenceOf, essenceOfCompilation, isFollowOn } from './wording';

/** It keeps the log small in a page that stays open for days. */
const MOST_PROBLEMS = 500;

export interface Log {
  problems: Problem[];
  /** The occurrences that there was no room for. */
  omitted: number;
  /** Gives the problem if it is a new one. */
  add(finding: Finding): Problem | undefined;
}

export type WriteProblem = (finding: Finding, signature: string, cause: Problem | undefined) => Problem;

/** The frames that made the call, as text. Those that only await it differ from one run to the next. */
const siteOf = ({ stack = [] }: Finding): string =>
  stack.map(({ url, line, column, async }) => (async ? '' : `${cleanUrl(url)}:${line}:${column} `)).join('');

export function createLog(extras: Extra[], write: WriteProblem): Log {
  /** By what their repeats have in common, apart from the stack. */
  const alike: Record<string, [site: string, problem: Problem][]> = {};
  /** The latest root that may have left an invalid object. */
  let lastRoot: Problem | undefined;

  function add(finding: Finding): Problem | undefined {
    const { kind, severity = 'error', call, count = 1, delivered = 0, errorName, reason, causedBy } = finding;
    if (kind === 'advice' || (severity !== 'error' && !extras.includes(reason ? 'destroy' : 'warnings'))) return;
    // Where no root has been heard, the first error that follows from one is the only sign of it.
    const cause = causedBy || isFollowOn(finding) ? lastRoot : undefined;
    if (cause ? !extras.includes('follow-ons') : causedBy) return;

    const site = siteOf(finding);
    const key = hash(`${kind} ${call ?? ''} ${essenceOfCompilation(finding) ?? essenceOf(finding)}`);
    // A loop's first run has callers that its later runs, which resume after an await, do not have.
    const known = alike[key]?.find(([other]) => other.startsWith(site) || site.startsWith(other))?.[1];
    if (!known && (count === 0 || log.problems.length >= MOST_PROBLEMS)) return void (log.omitted += count);

    const problem = known ?? write(finding, `${hash(site)}.${key}`, cause);
    problem.count += count;
    problem.delivered += delivered;
    if (!cause && problem.device && severity === 'error' && !errorName && !reason) lastRoot = problem;
    if (known) return;
    log.problems.push(problem);
    (alike[key] ??= []).push([site, problem]);
    return problem;
  }

  const log: Log = { problems: [], omitted: 0, add };
  return log;
}
