/** Decides whether a test's report fails it, and says why in the command's words. */
import { fails, matching, without } from '../report/failure-policy';
import { describeFaults, faultsIn } from '../report/faults';
import { findings, omissions, plural, safeLine, type Finding, type TextOptions } from '../report/text';
import type { Problem, Report } from '../report/types';
import { toPattern, type CheckOptions, type ProblemPattern } from './options';

/** A source-mapped report, with what it takes to print it. */
export interface Evidence extends TextOptions {
  report: Report;
  path: (url: string) => string;
}

export interface Rules extends Pick<CheckOptions, 'failOn' | 'allowCaught' | 'ignore'> {
  /** Problems that must come, and that do not fail. */
  expected: readonly ProblemPattern[];
  /** What to do about a browser that has no adapter. */
  adapterHint: string;
}

const MOST_SHOWN = 5;

function matchedBy(
  patterns: readonly ProblemPattern[],
  { report, path }: Evidence,
  objects: 'every' | 'some',
): Problem[] {
  const tests = patterns.filter((each) => typeof each === 'function');
  const texts = patterns.filter((each) => typeof each !== 'function').map((each) => toPattern('ignore', each));
  const accepted = report.problems.filter((problem) => tests.some((test) => test(problem)));
  return [...accepted, ...matching(report, texts, path, objects)];
}

/** The report as the command would give it: without the problems that are ignored. */
export function withoutIgnoredIn(evidence: Evidence, { ignore = [] }: Pick<Rules, 'ignore'>): Report {
  return without(evidence.report, matchedBy(ignore, evidence, 'every'));
}

/** It is listed only as the cause of a later problem, so it belongs to another test. */
const isEarlier = ({ notes }: Problem): boolean => notes.some(({ code }) => code === 'earlier');

function describeFindings(failing: Finding[], adapterHint: string): string[] {
  if (failing.length === 0) return [];
  const rest = failing.slice(MOST_SHOWN).map(({ headline }) => `     also | ${headline}`);
  if (rest.length > MOST_SHOWN * 2)
    rest.splice(MOST_SHOWN * 2, Infinity, `     also | ${rest.length - MOST_SHOWN * 2} more`);
  const lacksAdapter = failing.some(({ root }) => root.call === 'GPU.requestAdapter' && isNullAnswer(root));
  return [
    plural(failing.length, 'WebGPU problem'),
    ...failing.slice(0, MOST_SHOWN).map(({ text }) => text),
    ...(rest.length > 0 ? [rest.join('\n')] : []),
    ...(lacksAdapter ? [adapterHint] : []),
  ];
}

const isNullAnswer = ({ simulated, errorName }: Problem): boolean => !simulated && errorName === undefined;

function describeMissing(pattern: ProblemPattern, { report }: Evidence): string {
  const wanted = safeLine(typeof pattern === 'string' ? `'${pattern}'` : String(pattern).replace(/\s+/g, ' '));
  const why = report.sources.length === 0 ? 'nothing that was recorded used WebGPU' : 'none came';
  return `Expected a WebGPU problem that matches ${wanted}, but ${why}.`;
}

export const isMet = (expected: ProblemPattern, evidence: Evidence): boolean =>
  matchedBy([expected], evidence, 'some').length > 0;

/** Why the report cannot be trusted to hold every problem, or null. */
export function judgeRecorder(report: Report): string | null {
  const faults = faultsIn(report.sources);
  // Problems that the recorder left out at a limit may have been errors.
  const hasOmitted = report.sources.some(({ omitted }) => omitted.problems > 0);
  return [...(faults ? [describeFaults(faults)] : []), ...(hasOmitted ? omissions(report) : [])].join('\n') || null;
}

/** Why the test fails, or null. Without `isComplete`, an expected problem may still come, or has had no chance to. */
export function judge(evidence: Evidence, rules: Rules, isComplete: boolean): string | null {
  const { failOn = 'error', allowCaught, ignore = [], expected } = rules;
  const report = without(evidence.report, matchedBy([...ignore, ...expected], evidence, 'every'));
  const isFailing = (problem: Problem): boolean => !isEarlier(problem) && fails(problem, { failOn, allowCaught });
  const failing = findings(report, evidence).filter(({ root, followers }) => [root, ...followers].some(isFailing));
  const missing = isComplete ? expected.filter((pattern) => !isMet(pattern, evidence)) : [];
  const parts = [
    ...missing.map((pattern) => describeMissing(pattern, evidence)),
    ...describeFindings(failing, rules.adapterHint),
    judgeRecorder(report),
  ];
  return parts.filter(Boolean).join('\n\n') || null;
}
