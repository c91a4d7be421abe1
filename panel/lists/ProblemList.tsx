import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { faultsIn } from '../../src/report/faults';
import { Checkbox } from '../components/controls';
import { Empty, NothingMatches } from '../components/Empty';
import { OffState, useOffReason } from '../components/RecordingOff';
import { filterProblems, isFiltering, type FilteredProblems } from '../model/filter';
import type { Item } from '../model/problem-tree';
import type { Subject } from '../model/subject';
import { formatNumber, plural } from '../model/text';
import type { TreeNode } from '../model/tree';
import { useIsLive, useLookup } from '../stores/log';
import { useSettings } from '../stores/settings';
import { clearFilters, setFilters, useUi } from '../stores/ui';
import { NoProblems } from './NoProblems';
import { Tree } from './Tree';

const NONE_MUTED = new Set<string>();

export function useFilteredProblems(): FilteredProblems & { filtering: boolean } {
  const lookup = useLookup();
  // Deferred, so that filtering a long list does not hold up typing.
  const filters = useDeferredValue(useUi((state) => state.filters));
  const live = useIsLive();
  const muted = useSettings((state) => (live ? state.muted : NONE_MUTED));
  return useMemo(
    () => ({ ...filterProblems(lookup, filters, muted), filtering: isFiltering(filters) }),
    [lookup, filters, muted],
  );
}

/** While nothing is recorded, or once the recorder has failed, an empty list does not mean that there are no errors. */
function useIsComplete(): boolean {
  const isOn = useOffReason() === null;
  return faultsIn(useLookup().report.sources) === null && isOn;
}

function subjectOf(item: Item): Subject | null {
  if (item.type === 'problem') return { type: 'problem', id: item.problem.id };
  if (item.type === 'scope') return { type: 'scope', id: item.scope.id };
  return item.type === 'device' && item.device ? { type: 'device', id: item.device.id } : null;
}

const isProblem = (item: Item): boolean => item.type === 'problem';

/** Says how many problems are filtered out or muted, or that there are none. */
function StatusLine({ filtered, hasRows }: { filtered: FilteredProblems; hasRows: boolean }): ReactNode {
  const { families, hidden, muted } = filtered;
  const showMuted = useUi(({ filters }) => filters.showMuted);
  const complete = useIsComplete();
  const clean = complete && hasRows && families.length + hidden + muted === 0;
  if (!clean && hidden === 0 && muted === 0) return null;
  return (
    <div className="status-line">
      {clean && <span>No errors in these scopes.</span>}
      {hidden > 0 && (
        <span>
          {plural(hidden, 'problem')} hidden by filters.{' '}
          <button type="button" className="link" onClick={clearFilters}>
            Show all
          </button>
        </span>
      )}
      {muted > 0 && (
        <Checkbox checked={showMuted} onChange={(on) => setFilters({ showMuted: on })}>
          Show {formatNumber(muted)} muted
        </Checkbox>
      )}
    </div>
  );
}

interface ListProps {
  label: string;
  nodes: TreeNode<Item>[];
  filtered: FilteredProblems;
  render: (item: Item) => ReactNode;
}

/** A tree of problems, with what to show when it is empty and a line that says what is hidden. */
export function ProblemList({ filtered, ...tree }: ListProps): ReactNode {
  const complete = useIsComplete();
  const off = useOffReason();
  let empty = off ? <OffState reason={off} /> : <NoProblems />;
  if (filtered.hidden > 0) empty = <NothingMatches />;
  else if (filtered.muted > 0 && complete) empty = <Empty title="No errors, other than muted ones" />;
  return (
    <>
      <Tree {...tree} subjectOf={subjectOf} isTall={isProblem} empty={empty} />
      <StatusLine filtered={filtered} hasRows={tree.nodes.length > 0} />
    </>
  );
}
