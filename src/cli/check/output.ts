/** What `check` writes about the pages that it has loaded. */
import { createColors } from 'picocolors';
import { formatExaminations } from '../../report/examination-text';
import { foldDevices } from '../../report/fold-devices';
import { formatJUnit, type Suite } from '../../report/junit';
import { printableLine } from '../../report/printable';
import { COLLECTIONS, toReport } from '../../report/reducer';
import { findings, plural, type Colors, type Finding } from '../../report/text';
import type { Severity } from '../../report/types';
import type { Target } from '../common/targets';
import type { PageResult } from './check-page';
import { fails, type FailurePolicy } from '../../report/failure-policy';
import { usedSimulations } from './simulation';
import { formatUncaught, hasThrown, problemBehind } from './uncaught';

export interface Outcome extends PageResult {
  target: Pick<Target, 'name' | 'path' | 'served'>;
  seconds: number;
  /** Problems that --ignore took out of the report. */
  ignored: number;
  /** It was checked with --explain. A page can also ask for an examination itself. */
  explained?: boolean;
}

export function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof createColors> {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY === true && TERM !== 'dumb';
  return createColors(wanted && !NO_COLOR);
}

function judgeFindings(
  { report, excerpts, target }: Outcome,
  policy: FailurePolicy,
  colors?: Colors,
): (Finding & { fails: boolean })[] {
  return findings(report, { excerpts, path: target.path, colors }).map((finding) => ({
    ...finding,
    fails: [finding.root, ...finding.followers].some((problem) => fails(problem, policy)),
  }));
}

const examinedIn = ({ report, target, explained }: Outcome, colors?: Colors): string =>
  formatExaminations(report, { path: target.path, colors, fromStart: explained });

/** Problems that the recorder left out at a limit may have been errors, so they fail the check. */
const hasOmitted = ({ report }: Outcome): boolean => report.sources.some(({ omitted }) => omitted.problems > 0);

const failsOnPageError = ({ uncaught }: Outcome, { failOnPageError }: FailurePolicy): boolean =>
  failOnPageError === true && hasThrown(uncaught);

export function exitCode(outcomes: readonly Outcome[], policy: FailurePolicy): 0 | 1 | 2 {
  if (outcomes.length === 0 || outcomes.some(({ failure }) => failure !== null)) return 2;
  const failed = (each: Outcome): boolean => each.report.problems.some((problem) => fails(problem, policy));
  return outcomes.some((outcome) => failed(outcome) || hasOmitted(outcome) || failsOnPageError(outcome, policy))
    ? 1
    : 0;
}

/** The page's problems, what was examined, and a closing line unless it could not be checked. */
export function asText(outcome: Outcome, policy: FailurePolicy): string {
  const colors = colorsFor(process.stdout);
  const found = judgeFindings(outcome, policy, colors);
  const examined = examinedIn(outcome, colors);
  const problems = [...found.map(({ text }) => text), ...(examined ? [examined] : [])]
    .map((text) => `${text}\n\n`)
    .join('');
  if (outcome.failure !== null) return problems;

  const count = (severity: Severity, noun: string): string[] => {
    const { length } = found.filter(({ root }) => root.severity === severity);
    return length > 0 ? [plural(length, noun)] : [];
  };
  const counts = [...count('error', 'error'), ...count('warning', 'warning'), ...count('info', 'info message')];
  // An exception that a WebGPU call threw is already counted among the problems.
  const { errors, omitted } = outcome.uncaught;
  const recorded = errors.filter((error) => problemBehind(error, outcome.report)).length;
  const others = errors.length - recorded;
  if (others > 0) counts.push(`${omitted > 0 ? 'at least ' : ''}${plural(others, 'uncaught exception')}`);
  else if (omitted > 0) counts.push('uncaught exceptions');
  const passed = found.filter((finding) => finding.root.severity === 'error' && !finding.fails);
  const handled = passed.filter(({ root }) => root.simulated).length;
  const allowed = passed.length - handled;
  const { devices, sources } = outcome.report;
  const created = sources.reduce((sum, source) => sum + source.omitted.devices, devices.length);
  const adapters = new Set(
    devices.map(({ adapter }) => {
      const name = adapter.description || `${adapter.vendor} ${adapter.architecture}`.trim();
      return name || (adapter.isFallbackAdapter ? 'a software adapter' : 'an unnamed adapter');
    }),
  );
  const base = outcome.target.served?.base ?? '/';
  const details = [
    ...(allowed > 0 ? [`${allowed} caught and allowed`] : []),
    ...(handled > 0 ? [`${handled} simulated and handled`] : []),
    ...usedSimulations(outcome.report),
    ...(recorded > 0 ? [`${recorded} not caught by the page`] : []),
    ...(outcome.ignored > 0 ? [`${outcome.ignored} ignored`] : []),
    ...(base === '/' ? [] : [`served under ${base}`]),
    created === 0 ? 'no device' : `${plural(created, 'device')} on ${[...adapters].join(' and ')}`,
    `${outcome.seconds.toFixed(1)} s`,
  ];
  const mark = exitCode([outcome], policy) === 0 ? colors.green('✓') : colors.red('✗');
  const summary = `${printableLine(outcome.target.name)}: ${counts.join(', ') || 'no problems'}`;
  return `${problems}${mark} ${summary} ${colors.dim(printableLine(`(${details.join('; ')})`))}\n`;
}

/**
 * Why a page was not checked, its uncaught exceptions, notes and hints. They go to standard error, to show with --json too.
 */
export function caveats({ target, failure, notes, uncaught, report }: Outcome, hints: string[] = []): string {
  const colors = colorsFor(process.stderr);
  const { red, yellow } = colors;
  const thrown = formatUncaught(uncaught, report, { path: target.path, colors });
  const cause = failure?.split('\n').map(printableLine).join('\n  ');
  const lines = [
    ...(cause === undefined ? [] : [`${red('✗')} Could not check ${printableLine(target.name)}: ${cause}`]),
    ...thrown.map((text) => `${yellow('!')} ${printableLine(target.name)}: ${text}`),
    ...[...notes, ...hints].map((note) => `${yellow('!')} ${note}`),
  ];
  return lines.map((line) => `${line}\n`).join('');
}

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

export function asJson(outcomes: readonly Outcome[]): string {
  const merged = toReport([]);
  // Each document and worker keeps its own problems, since a reader takes the report apart by source.
  const reports = outcomes.map(({ report }) => foldDevices(report).report);
  for (const key of [...COLLECTIONS, 'sources'] as const) {
    Object.assign(merged, { [key]: reports.flatMap((report): unknown[] => report[key]) });
  }
  // JSON.stringify does not escape these control characters, and some terminals act on them.
  return `${JSON.stringify(merged, null, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, escapeCharacter)}\n`;
}

function uncaughtCase(outcome: Outcome, policy: FailurePolicy): Suite['uncaught'] {
  const text = formatUncaught(outcome.uncaught, outcome.report, { path: outcome.target.path }).join('\n');
  return text === '' ? undefined : { text, fails: failsOnPageError(outcome, policy) };
}

export function asJUnit(outcomes: readonly Outcome[], policy: FailurePolicy): string {
  return formatJUnit(
    outcomes.map((outcome) => ({
      name: outcome.target.name,
      seconds: outcome.seconds,
      failure: outcome.failure ?? (hasOmitted(outcome) ? outcome.notes.join('\n') : null),
      findings: judgeFindings(outcome, policy),
      uncaught: uncaughtCase(outcome, policy),
      examined: examinedIn(outcome),
    })),
  );
}
