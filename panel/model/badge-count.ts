import { isCounted } from '../../src/protocol/counted';
import type { ReportLookup } from './lookup';

/** How many of the listed problems the badge counts: those of the current page, whatever the filters. */
export function countForBadge({ roots, earlier }: ReportLookup, muted: ReadonlySet<string>): number {
  return [...roots.keys()].filter((root) => isCounted(root) && !earlier.has(root.source) && !muted.has(root.signature))
    .length;
}
