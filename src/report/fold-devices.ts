/**
 * The recorder keeps a problem for each device. A page with a device for each canvas or test would so have one mistake
 * listed dozens of times. This folds those into one problem, as the recorder folds the repeats on one device.
 */
import { ancestry, lookupIn, type Lookup } from './chain';
import { cached, indexById } from './collections';
import { LIMITS } from './limits';
import { haveDifferentPaths, mistakeKey } from './same-mistake';
import type { Problem, Report } from './types';

/** The problems of one mistake, the earliest first. */
type Group = [Problem, ...Problem[]];

export interface FoldedReport {
  report: Report;
  /** The given problems that one of the folded report stands for. */
  partsOf: (problem: Problem) => Problem[];
}

/** With `acrossSources`, the devices of different documents and workers are folded too. */
export function foldDevices(report: Report, { acrossSources = false } = {}): FoldedReport {
  const lookup = lookupIn(report);
  const groups = groupProblems(report, lookup, acrossSources);
  const firstIds = new Map(Array.from(groups, ([{ id }, [first]]) => [id, first.id]));
  const foldedId = (id: string): string => firstIds.get(id) ?? id;
  const foldedIds = (ids: string[]): string[] => [...new Set(ids.map(foldedId))];

  const parts = new Map<Problem, Group>();
  for (const problem of report.problems) {
    const group = groups.get(problem)!;
    if (group[0] !== problem) continue;
    const folded = { ...problem, ...(group.length > 1 && sumOf(group, lookup)) };
    if (folded.causedBy !== null) folded.causedBy = foldedId(folded.causedBy);
    if (folded.advice?.problems) {
      const about = foldedIds(group.flatMap(({ advice }) => advice?.problems ?? []));
      folded.advice = { ...folded.advice, problems: about.slice(0, LIMITS.items) };
    }
    parts.set(folded, group);
  }
  const scopes = report.scopes.map((scope) => ({ ...scope, given: foldedIds(scope.given) }));
  return {
    report: { ...report, problems: [...parts.keys()], scopes },
    partsOf: (problem) => parts.get(problem) ?? [problem],
  };
}

function groupProblems(report: Report, lookup: Lookup, acrossSources: boolean): Map<Problem, Group> {
  const findScope = indexById(report.scopes);
  const groups = new Map<Problem, Group>();
  const candidates = new Map<string, { group: Group; devices: Set<string> }[]>();

  function add(problem: Problem, cause: Problem | undefined): Group {
    const mistake = mistakeKey(problem, findScope);
    if (mistake === null) return [problem];
    const key = JSON.stringify([mistake, cause && groups.get(cause)?.[0].id, acrossSources || problem.source]);
    const alike = cached(candidates, key, () => []);
    const device = problem.device ?? problem.source;
    // What the recorder has kept apart on one device stays apart: it knows more than the report tells.
    const same = alike.find(
      ({ group, devices }) => !devices.has(device) && !group.some((other) => haveDifferentPaths(other, problem)),
    );
    if (!same) return alike[alike.push({ group: [problem], devices: new Set([device]) }) - 1]!.group;
    same.devices.add(device);
    same.group.push(problem);
    return same.group;
  }

  for (const problem of report.problems) {
    // The root comes first, since two follow-on errors are the same only if their causes are.
    ancestry(problem, lookup)
      .reverse()
      .forEach((link, at, line) => groups.has(link) || groups.set(link, add(link, line[at - 1])));
  }
  return groups;
}

/** The fields that are about all occurrences. The others stay those of the first. */
function sumOf(group: Group, lookup: Lookup): Partial<Problem> {
  const devices = [...new Set(group.flatMap(({ device, devices }) => devices ?? device ?? []))];
  return {
    count: group.reduce((sum, { count }) => sum + count, 0),
    delivered: group.reduce((sum, { delivered }) => sum + delivered, 0),
    lastFrame: group.reduce((last, { lastFrame }) => Math.max(last, lastFrame), 0),
    ...(devices.length > 1 && { devices }),
    ...differingLabels(group, lookup),
  };
}

/** The labels that tell the occurrences apart. One that they all have, such as their layout's, does not. */
function differingLabels(group: Group, lookup: Lookup): Pick<Problem, 'labels' | 'moreLabels'> {
  const lists = group.map((problem) => new Set(problem.labels ?? labelsOf(problem, lookup)));
  const all = new Set(lists.flatMap((list) => [...list]));
  const listed = new Set(group.flatMap(({ labels }) => labels ?? []));
  const labels = [...all].filter((label) => listed.has(label) || !lists.every((list) => list.has(label)));
  if (labels.length === 0) return {};
  const hasUnlabelled = lists.some((list) => !labels.some((label) => list.has(label)));
  const hasMore = hasUnlabelled || labels.length > LIMITS.labels || group.some(({ moreLabels }) => moreLabels);
  return { labels: labels.slice(0, LIMITS.labels), ...(hasMore && { moreLabels: true }) };
}

function labelsOf({ objects, related, command }: Problem, lookup: Lookup): string[] {
  const blamed = related.flatMap(({ guilty, object }) => (guilty && object !== undefined ? [object] : []));
  const bound = command?.bound?.map(({ object }) => object) ?? [];
  return [...objects, ...blamed, ...bound].flatMap((id) => {
    const object = lookup.object(id);
    return object?.label && !object.type.endsWith('Encoder') ? [object.label] : [];
  });
}
