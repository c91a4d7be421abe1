import { groupByRoot, type Lookup } from '../../src/report/chain';
import { indexById } from '../../src/report/collections';
import { distinguishingCallers } from '../../src/report/look-alikes';
import type { Device, Location, Problem, Report, Scope, Shader, Source } from '../../src/report/types';

/** A report, with its entries indexed by id. Any look-up can miss, since the ids come from a page or a file. */
export interface ReportLookup extends Lookup {
  report: Report;
  device(id: string | null): Device | undefined;
  scope(id: string | null): Scope | undefined;
  shader(id: string | null): Shader | undefined;
  source(id: string | null): Source | undefined;
  /**
   * Each root, which is a problem that no other caused, in order of time, with its followers: the problems it caused.
   */
  roots: Map<Problem, Problem[]>;
  /** For the roots that have the same line and message as another: the caller that tells them apart. */
  callers: Map<Problem, Location>;
  /** Ids of the sources of pages that the tab has left, and of iframes that have gone. */
  earlier: ReadonlySet<string>;
}

export function createLookup(report: Report, earlier: ReadonlySet<string> = new Set()): ReportLookup {
  const problem = indexById(report.problems);
  const roots = groupByRoot(report.problems, { problem });
  return {
    report,
    problem,
    object: indexById(report.objects),
    device: indexById(report.devices),
    scope: indexById(report.scopes),
    shader: indexById(report.shaders),
    source: indexById(report.sources),
    roots,
    callers: distinguishingCallers(roots.keys()),
    earlier,
  };
}

/** The ids of the objects that a problem names, each once. */
export function objectsOf(problem: Problem): Set<string> {
  const ids = [
    ...problem.objects,
    problem.invalidObject,
    problem.compilation?.shader,
    problem.command?.pass,
    problem.command?.encoder,
    ...problem.related.map((related) => related.object),
  ];
  return new Set(ids.filter((id) => typeof id === 'string'));
}

/** How many problems name each object, by the object's id. */
export function countProblemsByObject(problems: Problem[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const problem of problems) for (const id of objectsOf(problem)) counts.set(id, (counts.get(id) ?? 0) + 1);
  return counts;
}

/** The objects in the call itself that the page has labelled, one for each label. */
export function labelledObjects(problem: Problem, lookup: ReportLookup): { id: string; label: string }[] {
  const byLabel = new Map<string, string>();
  for (const id of problem.objects) {
    const label = (lookup.object(id) ?? lookup.shader(id))?.label;
    if (label && !byLabel.has(label)) byLabel.set(label, id);
  }
  return Array.from(byLabel, ([label, id]) => ({ id, label }));
}

/** The source that an entry came from, since its id starts with the source's. */
export function ownerOf(id: string, lookup: ReportLookup): Source | undefined {
  return lookup.report.sources.find((source) => id.startsWith(`${source.id}:`));
}

/** True for an error of a kind that error scopes can catch, if none of the page's scopes did. */
export function isUncaptured({ scope, kind, severity }: Problem): boolean {
  if (scope !== null) return false;
  if (kind === 'compilation') return severity === 'error';
  return kind === 'validation' || kind === 'out-of-memory' || kind === 'internal';
}

export const isCaught = (problem: Problem): boolean => problem.scope !== null && problem.kind !== 'advice';
