/** Tells whether problems of different devices are one mistake. Within a device, the recorder has decided that. */
import { cached, type FindById } from './collections';
import { callLocation, ownFrames, withoutQuery } from './names';
import type { Location, Problem, Scope } from './types';

/** Each instance of an inline worker has a blob URL of its own, and each iframe of a grid often its own query. */
function placeOf(location: Location | null | undefined): string {
  if (!location) return '';
  const { url, line, column } = location;
  return `${url.startsWith('blob:') ? `blob ${location.function}` : withoutQuery(url)}:${line}:${column}`;
}

/** A call's line, and the user's own lines that led to it. One helper with two callers can stand for two mistakes. */
function pathTo({ location, stack = [] }: { location: Location | null; stack?: Location[] }): string {
  return [location, ...ownFrames(stack).filter((frame) => !frame.async)].map((at) => `${placeOf(at)}\n`).join('');
}

/** The second half of a signature is a hash of the message without its labels and numbers, by which the recorder folds. */
const wordingOf = ({ signature, message }: Problem): string => signature.split('.')[1] ?? message;

/**
 * Problems with different keys are different mistakes. The key holds all that decides whether a problem fails a run.
 * Null for a problem without a line, which is not known to be the same as any other.
 */
export function mistakeKey(problem: Problem, findScope: FindById<Scope>): string | null {
  if (!problem.location) return null;
  const { kind, severity, call, errorName, reason, simulated, noticed, advice } = problem;
  const scope = findScope(problem.scope);
  return JSON.stringify([
    [kind, severity, call, errorName, reason, simulated, noticed, advice?.rule, advice?.reason],
    [wordingOf(problem), placeOf(problem.location), placeOf(problem.lead ?? callLocation(problem))],
    problem.scope !== null && [scope?.filter, placeOf(scope?.pushed), problem.delivered > 0],
  ]);
}

const paths = new WeakMap<Problem, Map<string, string>>();

/** How the problem's own call was reached, and each call that is to blame, by its role. */
function pathsOf(problem: Problem): Map<string, string> {
  return cached(paths, problem, () => {
    const lines = new Map([['', pathTo(problem)]]);
    for (const related of problem.related.filter(({ guilty, location }) => guilty && location)) {
      const role = `${related.role} ${related.call}`;
      if (!lines.has(role)) lines.set(role, pathTo(related));
    }
    return lines;
  });
}

/**
 * Whether they have different callers, or blame different lines, such as two calls of `destroy()`. That only one of them
 * blames a call says nothing, since the search for it may be cut short. Nor does a path that is the top of the other: a
 * loop's first run has callers that its later runs lack.
 */
export function haveDifferentPaths(a: Problem, b: Problem): boolean {
  const others = pathsOf(b);
  return [...pathsOf(a)].some(([role, path]) => {
    const other = others.get(role) ?? path;
    return !path.startsWith(other) && !other.startsWith(path);
  });
}
