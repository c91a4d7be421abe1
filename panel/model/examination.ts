/** Decides what the panel says of "Why is nothing drawn?", for each document and worker. */
import type { ExplainAnswer } from '../../src/protocol/messages';
import { examinationsOf, isExaminationAdvice, isUnderWay } from '../../src/report/examination';
import { describeExamination, describeProgress, titledExaminations } from '../../src/report/examination-words';
import type { Examination, Problem, Source } from '../../src/report/types';
import type { ReportLookup } from './lookup';
import { sourcesWithDevice } from './overview';

/** What the user has asked for last. */
export type Request =
  | {
      type: 'next-frame';
      id: string;
      /** The ids of the sources that had a device then. */
      asked: readonly string[];
      /** The answers that are missing should have come by now. */
      overdue: boolean;
    }
  | {
      type: 'reload';
      /** The tab shows the reloaded page. Until then, what the sources tell is about the page before. */
      arrived: boolean;
      /** The panel has ended the wait of the sources that had not drawn. To them, that is a cancellation. */
      expired?: boolean;
    };

/** The latest answer of each source, by its id. */
export type Answers = ReadonlyMap<string, ExplainAnswer>;

export interface Line {
  /** Null for a line about the whole tab. */
  source: Source | null;
  text: string;
  /** With `no-frame`, a reload may bring a result. With `no-result` it would not. */
  state: 'waiting' | 'examining' | 'result' | 'no-frame' | 'no-result';
  examination?: Examination;
}

const WAITING = 'Waiting for a frame that draws…';
const SILENT = 'No answer. The page or worker is paused, busy or has ended, or loads an older copy of WebGPU Errors.';
const TOO_OLD =
  "The page's own copy of WebGPU Errors is too old to examine a frame. Update it, or load the page without it.";

function endedLines(source: Source): Line[] {
  return titledExaminations(source).map(([title, examination]) => ({
    source,
    text: title + describeExamination(examination),
    state: examination.draws > 0 ? 'result' : 'no-frame',
    examination,
  }));
}

function liveLines(source: Source, request: Request | null, answer: ExplainAnswer | undefined): Line[] {
  const { examination } = source;
  const without = (text: string): Line[] => [{ source, text, state: 'no-result' }];
  const waiting: Line[] = [{ source, text: WAITING, state: 'waiting' }];
  // Until it answers, a source's examination is the one before.
  if (request?.type === 'next-frame' && request.asked.includes(source.id) && answer?.request !== request.id) {
    return request.overdue ? without(SILENT) : waiting;
  }
  if (request && answer?.unable) return without(TOO_OLD);
  if (!examination) return request ? [{ source, text: 'Not examined.', state: 'no-frame' }] : [];
  const hasExpired = request?.type === 'reload' && request.expired && examination.draws === 0;
  if (hasExpired) return endedLines({ ...source, examination: { ...examination, state: 'no-frame' } });
  if (!isUnderWay(examination)) return endedLines(source);
  if (examination.state === 'waiting') return waiting;
  return [{ source, text: `Examining: ${describeProgress(examination)}`, state: 'examining', examination }];
}

/** Empty while there is nothing to say. */
export function linesOfPage(lookup: ReportLookup, request: Request | null, answers: Answers): Line[] {
  if (request?.type === 'reload' && !request.arrived) return [{ source: null, text: 'Reloading…', state: 'waiting' }];
  const sources = sourcesWithDevice(lookup);
  if (request === null || sources.length > 0)
    return sources.flatMap((source) => liveLines(source, request, answers.get(source.id)));
  if (request.type === 'reload') return [{ source: null, text: 'Waiting for a device…', state: 'waiting' }];
  return [{ source: null, text: 'The page has no device, so there is no frame to examine.', state: 'no-frame' }];
}

/** Nothing in an imported report is still going on. */
export const linesOfReport = (lookup: ReportLookup): Line[] => sourcesWithDevice(lookup).flatMap(endedLines);

export const isBusy = (lines: readonly Line[]): boolean =>
  lines.some(({ state }) => state === 'waiting' || state === 'examining');

/** For a page that draws no more, and for one whose objects are older than the recording. */
export const reloadMayHelp = (lines: readonly Line[], request: Request | null): boolean =>
  lines.some(
    ({ state, source, examination }) =>
      state === 'no-frame' ||
      (state === 'waiting' && request?.type !== 'reload') ||
      (state === 'result' && source?.startedLate && examination?.skipped.length),
  );

/** The advice that the latest examination of a source starts with. Earlier ones may have left rows too. */
export function firstFinding({ source, examination }: Line, { report }: ReportLookup): Problem | undefined {
  if (!source || !examination || examination !== examinationsOf(source).at(-1)) return undefined;
  const found = report.problems.filter(
    (problem) =>
      problem.source === source.id &&
      isExaminationAdvice(problem) &&
      (examination.invisible > 0 || problem.advice?.rule !== 'invisible-draw'),
  );
  return found.reduce<Problem | undefined>(
    (best, each) => (best && best.lastFrame >= each.lastFrame ? best : each),
    undefined,
  );
}
