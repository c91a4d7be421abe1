import { headlineOf } from '../../src/report/headline';
import { fullLocation, shortLocation } from '../../src/report/names';
import type { Problem, ProblemKind, Severity } from '../../src/report/types';
import { isCaught, isUncaptured, objectsOf, type ReportLookup } from './lookup';

/** An empty string lets everything through. */
export interface Filters {
  text: string;
  severity: Severity | '';
  kind: ProblemKind | '';
  device: string;
  capture: 'caught' | 'uncaptured' | '';
  showMuted: boolean;
}

export const NO_FILTERS: Filters = { text: '', severity: '', kind: '', device: '', capture: '', showMuted: false };

export const isFiltering = ({ text, severity, kind, device, capture }: Filters): boolean =>
  Boolean(text.trim() || severity || kind || device || capture);

/** Every word or "quoted phrase" must occur, and none that has a minus before it. Case is ignored. */
export function textMatcher(query: string): (...texts: string[]) => boolean {
  const terms = Array.from(query.toLowerCase().matchAll(/(-?)(?:"([^"]+)"|(\S+))/g), ([, minus, phrase, word]) => ({
    wanted: minus === '',
    text: phrase ?? word ?? '',
  }));
  return (...texts) => terms.every(({ wanted, text }) => texts.some((haystack) => haystack.includes(text)) === wanted);
}

const ownTexts = new WeakMap<Problem, string>();

/** What the text filter searches in a problem, apart from its objects' labels. */
function ownText(problem: Problem): string {
  let text = ownTexts.get(problem);
  if (text === undefined) {
    const { message, call, errorName, debugGroups, location, stack, advice, labels = [] } = problem;
    const files = [
      location && fullLocation(location),
      location && shortLocation(location),
      problem.lead && shortLocation(problem.lead),
      ...stack.map(shortLocation),
    ];
    const reasons = [problem.explanation, problem.compilation && headlineOf(problem)];
    text = [
      message,
      ...reasons,
      call,
      errorName,
      advice?.fix,
      advice?.rule,
      advice?.reason,
      ...debugGroups,
      ...labels,
      ...files,
    ]
      .join('\n')
      .toLowerCase();
    ownTexts.set(problem, text);
  }
  return text;
}

/** The labels of a problem's objects. They are not cached, since the page can change a label at any time. */
function labelText(problem: Problem, lookup: ReportLookup): string {
  let text = '';
  for (const id of objectsOf(problem)) {
    const object = lookup.object(id) ?? lookup.shader(id);
    if (object) text += `${object.label || object.name}\n`;
  }
  return text.toLowerCase();
}

/** A root problem to show, with those of the problems that it caused (its followers) that pass the filters. */
export interface Family {
  root: Problem;
  followers: Problem[];
  /** False when the root is shown only for the sake of a follower. */
  matches: boolean;
  muted: boolean;
}

export interface FilteredProblems {
  families: Family[];
  /** How many roots the filters hide. */
  hidden: number;
  /** How many problems are muted, whether shown or not. A muted root counts as one with its followers. */
  muted: number;
}

/** Muting a root mutes all that follows from it. */
export function filterProblems(lookup: ReportLookup, filters: Filters, muted: ReadonlySet<string>): FilteredProblems {
  const { severity, kind, device, capture, showMuted } = filters;
  const hasText = filters.text.trim() !== '';
  const matchesText = textMatcher(filters.text);
  const passes = (problem: Problem): boolean =>
    (showMuted || !muted.has(problem.signature)) &&
    (!severity || problem.severity === severity) &&
    (!kind || problem.kind === kind) &&
    (!device || problem.device === device) &&
    (!capture || (capture === 'caught' ? isCaught(problem) : isUncaptured(problem))) &&
    (!hasText || matchesText(ownText(problem), labelText(problem, lookup)));

  const filtered: FilteredProblems = { families: [], hidden: 0, muted: 0 };
  for (const [root, all] of lookup.roots) {
    const rootMuted = muted.has(root.signature);
    filtered.muted += rootMuted ? 1 : all.filter((follower) => muted.has(follower.signature)).length;
    if (rootMuted && !showMuted) continue;
    const matches = passes(root);
    const followers = all.filter(passes);
    if (matches || followers.length > 0) filtered.families.push({ root, followers, matches, muted: rootMuted });
    else filtered.hidden++;
  }
  return filtered;
}
