/** Tells apart the problems that have the same line and message, such as those of a helper with several callers. */
import { cached } from './collections';
import { headlineOf } from './headline';
import { fullLocation, leadLocation, ownFrames } from './names';
import type { Location, Problem } from './types';

const callersOf = ({ stack }: Problem): Location[] => ownFrames(stack).filter((frame) => !frame.async);

/** The panel asks for each update, in which most problems are the same objects as before. */
const readings = new WeakMap<Problem, string>();

function readingOf(problem: Problem): string {
  return cached(readings, problem, () => {
    const lead = leadLocation(problem);
    return `${lead && fullLocation(lead)} ${problem.severity} ${headlineOf(problem)}`;
  });
}

/** For each problem that reads like another: the nearest caller of the user's own in which it differs from some. */
export function distinguishingCallers(problems: Iterable<Problem>): Map<Problem, Location> {
  const groups = new Map<string, Problem[]>();
  for (const problem of problems) {
    const key = readingOf(problem);
    if (!groups.get(key)?.push(problem)) groups.set(key, [problem]);
  }
  const found = new Map<Problem, Location>();
  const split = (group: { problem: Problem; callers: Location[] }[], depth: number): void => {
    if (group.length < 2) return;
    const branches = new Map<string, typeof group>();
    for (const each of group) {
      const key = each.callers[depth] ? fullLocation(each.callers[depth]) : '';
      if (!branches.get(key)?.push(each)) branches.set(key, [each]);
    }
    for (const [key, branch] of branches) {
      if (key === '') continue;
      if (branches.size > 1) for (const { problem, callers } of branch) found.set(problem, callers[depth]!);
      split(branch, depth + 1);
    }
  };
  for (const group of groups.values()) {
    if (group.length > 1)
      split(
        group.map((problem) => ({ problem, callers: callersOf(problem) })),
        0,
      );
  }
  return found;
}
