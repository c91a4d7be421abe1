/** Turns the overviews that pages send into rows and words. */
import { formatBytes } from '../../src/report/bytes';
import type { Amount, FrameOutline, ResourceList, Work, WorkCounts } from '../../src/protocol/overview';
import { callLocation, fullLocation, shortLocation } from '../../src/report/names';
import type { Location, Source } from '../../src/report/types';
import type { ReportLookup } from './lookup';
import { formatNumber, plural } from './text';
import type { TreeNode } from './tree';

/** A pass that holds more rows than this starts folded. */
const MOST_UNFOLDED_IN_PASS = 12;

export type TextFilter = (text: string) => boolean;

/** The documents and workers of the present page that have had a device. */
export function sourcesWithDevice({ report, earlier }: ReportLookup): Source[] {
  const ids = new Set(report.devices.map(({ source }) => source));
  return report.sources.filter(({ id }) => ids.has(id) && !earlier.has(id));
}

export function formatSize({ count, bytes, unsized }: Amount): string {
  if (unsized === 0) return formatBytes(bytes);
  return unsized < count ? `over ${formatBytes(bytes)}` : 'not known';
}

function counted(count: number, one: string, many: string, indirect = 0): string[] {
  const aside = indirect > 0 ? ` (${formatNumber(indirect)} indirect)` : '';
  return count > 0 ? [`${formatNumber(count)} ${count === 1 ? one : many}${aside}`] : [];
}

/** Such as `2 passes, 120 draws (20 indirect)`. `nothing` is for counts that are all zero. */
function describeCounts(counts: WorkCounts, nothing: string): string {
  const { passes, draws, dispatches, indirectDraws, indirectDispatches, copies, incomplete } = counts;
  const parts = [
    ...counted(passes, 'pass', 'passes'),
    ...counted(draws, 'draw', 'draws', indirectDraws),
    ...counted(dispatches, 'dispatch', 'dispatches', indirectDispatches),
    ...counted(copies, 'copy', 'copies'),
  ];
  if (incomplete) return parts.length > 0 ? `at least ${parts.join(', ')}` : 'not recorded';
  return parts.join(', ') || nothing;
}

export const isPass = ({ kind }: Work): boolean => kind === 'render' || kind === 'compute';

export function describeWork(work: Work): string {
  const nothing = work.kind === 'compute' ? '0 dispatches' : work.kind === 'render' ? '0 draws' : 'empty';
  const text = describeCounts(isPass(work) ? { ...work, passes: 0 } : work, nothing);
  return work.times > 1 ? `${text} each` : text;
}

export const describeFrame = (frame: FrameOutline): string =>
  `${plural(frame.submits, 'submit')}: ${describeCounts(frame, 'no passes')}`;

/** Says which frame is shown, since it is not always the last. */
export function frameTitle({ number, outdated }: FrameOutline, frames: number): string {
  if (number >= frames) return 'Last frame';
  return `Frame ${formatNumber(number)}, the last ${outdated ? 'that was read' : 'with a pass'}`;
}

/** A row's key is its path of labels, so that it stays folded or unfolded from one frame to the next. */
export function workTree(rows: Work[], source: string): TreeNode<Work>[] {
  const top: TreeNode<Work>[] = [];
  const open: TreeNode<Work>[] = [];
  const paths = new Map<string, number>();
  for (const item of rows) {
    open.length = Math.min(open.length, item.depth);
    const parent = open.at(-1);
    const path = `${parent?.key ?? `work ${source}`}/${item.kind} ${item.label}`;
    const nth = paths.get(path) ?? 0;
    paths.set(path, nth + 1);
    const node: TreeNode<Work> = { key: `${path} ${nth}`, item, children: [], startsOpen: true };
    (parent?.children ?? top).push(node);
    if (parent && isPass(parent.item)) parent.startsOpen = parent.children.length <= MOST_UNFOLDED_IN_PASS;
    open.push(node);
  }
  return top;
}

/** Keeps the rows that match with all that they hold, and the rows that lead to them. */
export function filterWork(nodes: TreeNode<Work>[], matches: TextFilter, path = ''): TreeNode<Work>[] {
  return nodes.flatMap((node) => {
    const text = `${path}\n${node.item.label}\n${node.item.targets}`.toLowerCase();
    const children = filterWork(node.children, matches, text);
    return children.length > 0 || matches(text) ? [{ ...node, children, startsOpen: true }] : [];
  });
}

export interface ResourceRow extends Amount {
  key: string;
  /** Null for those whose labels were left out. */
  label: string | null;
  shape: string;
  location: Location | null;
}

/**
 * One row for each label and line, largest first. The page folds by whole stacks, since only the mapped `places` tell
 * which entry is the user's.
 */
export function resourceRows({ groups }: ResourceList, places: Location[]): ResourceRow[] {
  const rows = new Map<string, ResourceRow>();
  for (const { stack: indexes, ...group } of groups) {
    const stack = indexes.flatMap((index) => places[index] ?? []);
    const location = callLocation({ location: stack[0] ?? null, stack });
    const key = JSON.stringify([group.label, location?.url, location?.line]);
    const row = rows.get(key);
    if (!row) {
      rows.set(key, { ...group, key, location });
      continue;
    }
    row.count += group.count;
    row.bytes += group.bytes;
    row.unsized += group.unsized;
    if (row.shape !== group.shape) row.shape = '';
  }
  return [...rows.values()].sort((a, b) => b.bytes - a.bytes);
}

/** A row of left-out labels always stays, since one of them may match. */
export const filterResources = (rows: ResourceRow[], matches: TextFilter): ResourceRow[] =>
  rows.filter(({ label, shape, location }) => {
    const files = location ? [shortLocation(location), fullLocation(location)] : [];
    return label === null || matches([label, shape, ...files].join('\n').toLowerCase());
  });

/** What a list's total has beyond its groups. Null if they hold it all. */
export function unlisted({ groups, count, bytes, unsized }: ResourceList): Amount | null {
  const rest = (total: number, key: keyof Amount): number =>
    Math.max(0, total - groups.reduce((sum, group) => sum + group[key], 0));
  const amount = { count: rest(count, 'count'), bytes: rest(bytes, 'bytes'), unsized: rest(unsized, 'unsized') };
  return amount.count > 0 ? amount : null;
}
