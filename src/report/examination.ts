/** Facts about "Why is nothing drawn?" that the page, the panel and the command all need. It uses no global. */
import type { Examination, Problem, Source } from './types';

export const isUnderWay = (examination: Examination | undefined): boolean =>
  examination?.state === 'waiting' || examination?.state === 'examining';

/** Whether an examination found this problem. No rule gives such advice by itself. */
export const isExaminationAdvice = ({ advice }: Problem): boolean =>
  advice?.rule === 'invisible-draw' || advice?.rule === 'nothing-on-canvas';

export const nothingExamined = (state: Examination['state']): Examination => ({
  state,
  frames: 0,
  draws: 0,
  examined: 0,
  invisible: 0,
  skipped: [],
});

/** The examinations that a source holds, in the order in which they were made. */
export const examinationsOf = ({ firstExamination, examination }: Source): Examination[] =>
  [firstExamination, examination].filter((each) => each !== undefined);

/** The first of these that any document is in stands for them all. One that never draws does not spoil a result. */
const DECIDING_STATES: readonly Examination['state'][] = ['examining', 'waiting', 'cancelled', 'done'];

/** The examinations of several documents as one. */
export function sumOf(examinations: readonly Examination[]): Examination {
  const sum = nothingExamined(
    DECIDING_STATES.find((state) => examinations.some((each) => each.state === state)) ?? 'no-frame',
  );
  for (const each of examinations) {
    for (const count of ['frames', 'draws', 'examined', 'invisible'] as const) sum[count] += each[count];
    sum.skipped.push(...each.skipped);
  }
  return sum;
}
