/** Writes a frame that was read as the rows of the overview. */
import { OVERVIEW_LIMITS, type FrameOutline, type Work } from '../../../protocol/overview';
import type { ReadFrame } from '../../model/last-frame';
import type { Outline } from '../../model/outline';
import { stringify } from '../../platform/builtins';

/** A command buffer gets a row only if there is something to say about it. Otherwise its contents take its place. */
const isTelling = ({ label, refused, incomplete, cut }: Outline): boolean =>
  label !== '' || refused || incomplete || cut;

/** Neighbours that are alike in all they hold, such as the kernels of a network, become one. */
function fold(outlines: Outline[]): { outline: Outline; times: number }[] {
  const runs: { outline: Outline; times: number }[] = [];
  let previous = '';
  for (const outline of outlines) {
    const text = stringify({ ...outline, times: 0 });
    if (text === previous) runs.at(-1)!.times += outline.times;
    else runs.push({ outline, times: outline.times });
    previous = text;
  }
  return runs;
}

/** Adds at most `room` rows, and gives false if some of `outlines` found none. */
function addRows(rows: Work[], outlines: Outline[], depth: number, room: number): boolean {
  const runs = fold(outlines);
  const end = rows.length + room;
  for (const [index, { outline, times }] of runs.entries()) {
    if (rows.length >= end || depth > OVERVIEW_LIMITS.depth) return false;
    const { children, ...own } = outline;
    const row = { ...own, depth, times };
    rows.push(row);
    // The rows that follow at this level matter more than what this one holds.
    const spare = end - rows.length - (runs.length - index - 1);
    if (!addRows(rows, children, depth + 1, spare)) row.cut = true;
  }
  return true;
}

export function describeFrame(frame: ReadFrame, outdated: boolean): FrameOutline {
  const { outline, ...facts } = frame;
  const { passes, draws, dispatches, indirectDraws, indirectDispatches, copies, incomplete, children } = outline;
  const work: Work[] = [];
  const top = children.flatMap((buffer) => (isTelling(buffer) ? [buffer] : buffer.children));
  const cut = !addRows(work, top, 0, OVERVIEW_LIMITS.work) || outline.cut;
  return {
    ...facts,
    outdated,
    passes,
    draws,
    dispatches,
    indirectDraws,
    indirectDispatches,
    copies,
    incomplete,
    work,
    cut,
  };
}
