/** How a failure of the recorder itself reads, in the panel, the terminal and Markdown alike. */
import { clip } from './clip';
import { printableLine } from './printable';
import type { Source } from './types';

const SHOWN_FAULT = 400;

export interface Faults {
  count: number;
  /** One line of text from the page, or empty. */
  first: string;
}

/** Null when the recorder worked in every one of these documents and workers. */
export function faultsIn(sources: readonly Source[]): Faults | null {
  const all = sources.flatMap(({ faults }) => faults ?? []);
  if (!all[0]) return null;
  const count = all.reduce((sum, faults) => sum + Math.max(1, faults.count), 0);
  return { count, first: printableLine(clip(all[0].first, SHOWN_FAULT)) };
}

/** Contains no text from the page, so it needs no escaping. */
export function faultSentence({ count }: Faults): string {
  const often = count === 1 ? 'once' : `${count.toLocaleString('en-US')} times`;
  return `WebGPU Errors itself failed ${often}, so problems may be missing or incomplete.`;
}

/** One line of plain text. */
export function describeFaults(faults: Faults): string {
  return `${faultSentence(faults)}${faults.first && ` First fault: ${faults.first}`}`;
}
