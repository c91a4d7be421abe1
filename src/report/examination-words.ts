/** How an examination reads, in the panel, the terminal, Markdown and JUnit alike. */
import { plural } from './plural';
import type { Examination, InvisibleReason, Source } from './types';

const REASONS: Record<InvisibleReason, string> = {
  culled: 'its triangles are culled',
  depth: 'it fails the depth test',
  stencil: 'it fails the stencil test',
  scissor: 'it is outside the scissor rectangle',
  discarded: 'its fragments are discarded',
  clipped: 'it is out of view',
  degenerate: 'it covers no sample',
  masked: 'masks or blending keep its colour out of the target',
};

/** Such as `depth: it fails the depth test`. A later release's reason has only its name. */
export const describeReason = (reason: InvisibleReason): string =>
  Object.hasOwn(REASONS, reason) ? `${reason}: ${REASONS[reason]}` : reason;

const AT_START = 'At the start: ';

const number = (count: number): string => count.toLocaleString('en-US');

export const describeProgress = ({ examined, draws }: Examination): string =>
  `${number(examined)} of ${plural(draws, 'draw')}`;

export const countSkipped = ({ skipped }: Examination): number => skipped.reduce((sum, { count }) => sum + count, 0);

/** It speaks of every draw only if every draw was examined. */
function verdict({ state, frames, draws, examined, invisible }: Examination): string {
  const isWhole = state === 'done' && examined === draws;
  const extent = `${plural(draws, 'draw')} in ${plural(frames, 'frame')}`;
  const leave = invisible === 1 ? 'leaves' : 'leave';
  if (examined === 0) return draws === 0 ? 'No draw was examined.' : `No draw was examined (${extent}).`;
  if (isWhole && invisible === 0) return `Every draw leaves something in its render target (${extent}).`;
  if (isWhole) return `${number(invisible)} of ${plural(draws, 'draw')} ${leave} nothing (${plural(frames, 'frame')}).`;
  const part = plural(examined, 'examined draw');
  if (invisible > 0) return `${number(invisible)} of ${part} ${leave} nothing (${extent}).`;
  return `The ${part} ${examined === 1 ? 'leaves' : 'leave'} something (${extent}).`;
}

/** For one that has ended, or that will get no further because this is a saved report. It holds no text of the page. */
export function describeExamination(examination: Examination): string {
  const { state, draws } = examination;
  if (state === 'done') return verdict(examination);
  if (draws > 0) return `${state === 'cancelled' ? 'Cancelled' : 'Not finished'}. ${verdict(examination)}`;
  if (state === 'cancelled') return 'Cancelled before any draw was examined.';
  if (state === 'no-frame' || state === 'waiting') return 'No frame with a draw came, so nothing was examined.';
  return 'Not finished. No draw was examined.';
}

/**
 * A source's examinations, each with the words to put before it. `fromStart` if its first frames are known to have been
 * asked for, so that a single result is theirs.
 */
export function titledExaminations(
  { firstExamination, examination }: Source,
  fromStart = false,
): [string, Examination][] {
  if (!examination) return [];
  if (!firstExamination) return [[fromStart && examination.draws > 0 ? AT_START : '', examination]];
  return [
    [AT_START, firstExamination],
    ['Later: ', examination],
  ];
}
