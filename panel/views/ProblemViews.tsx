import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { faultsIn } from '../../src/report/faults';
import { Checkbox } from '../components/controls';
import { clearFilters, Empty, NothingMatches } from '../components/Empty';
import { Tree } from '../components/Tree';
import { isFiltering, selectProblems, type Selection } from '../model/filter';
import { familyNode, scopeTree, type Item } from '../model/problem-tree';
import type { Subject } from '../model/subject';
import { formatNumber, formatTime, frameRange, plural } from '../model/text';
import type { TreeNode } from '../model/tree';
import { useCatalog, useIsLive } from '../stores/log';
import { useSettings } from '../stores/settings';
import { setFilters, useView } from '../stores/view';
import { NoProblems } from './NoProblems';
import { BranchRow, ProblemRow } from './rows';

const NONE_MUTED = new Set<string>();

function useSelection(): Selection & { filtering: boolean } {
  const catalog = useCatalog();
  // Typing comes first; the rows follow when there is time.
  const filters = useDeferredValue(useView((state) => state.filters));
  const live = useIsLive();
  const muted = useSettings((state) => (live ? state.muted : NONE_MUTED));
  return useMemo(
    () => ({ ...selectProblems(catalog, filters, muted), filtering: isFiltering(filters) }),
    [catalog, filters, muted],
  );
}

/** Once the recorder has failed, an empty list does not mean that there are no errors. */
const useIsComplete = (): boolean => faultsIn(useCatalog().report.sources) === null;

function subjectOf(item: Item): Subject | null {
  if (item.type === 'problem') return { type: 'problem', id: item.problem.id };
  if (item.type === 'scope') return { type: 'scope', id: item.scope.id };
  return item.type === 'device' && item.device ? { type: 'device', id: item.device.id } : null;
}

const isProblem = (item: Item): boolean => item.type === 'problem';

/** Says what the list does not show. */
function StatusLine({ selection, hasRows }: { selection: Selection; hasRows: boolean }): ReactNode {
  const { families, hidden, muted } = selection;
  const showMuted = useView(({ filters }) => filters.showMuted);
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
  selection: Selection;
  render: (item: Item) => ReactNode;
}

function ProblemList({ selection, ...tree }: ListProps): ReactNode {
  const complete = useIsComplete();
  let empty = <NoProblems />;
  if (selection.hidden > 0) empty = <NothingMatches />;
  else if (selection.muted > 0 && complete) empty = <Empty title="No errors, other than muted ones" />;
  return (
    <>
      <Tree {...tree} subjectOf={subjectOf} isTall={isProblem} empty={empty} />
      <StatusLine selection={selection} hasRows={tree.nodes.length > 0} />
    </>
  );
}

const scopeRow = (item: Item): ReactNode =>
  item.type === 'problem' ? <ProblemRow {...item} /> : <BranchRow branch={item} />;

export function ScopesView(): ReactNode {
  const catalog = useCatalog();
  const selection = useSelection();
  const nodes = useMemo(() => {
    const { families, filtering } = selection;
    return scopeTree(catalog, families, !filtering && families.length + catalog.report.scopes.length > 0);
  }, [catalog, selection]);
  return <ProblemList label="Problems by error scope" nodes={nodes} selection={selection} render={scopeRow} />;
}

function timelineRow(item: Item): ReactNode {
  if (item.type !== 'problem') return null;
  const { problem } = item;
  return (
    <>
      <span className="when">
        <span className="time">{problem.time > 0 && formatTime(problem.time)}</span>
        <span className="frame">frame {frameRange(problem)}</span>
      </span>
      <ProblemRow {...item} />
    </>
  );
}

export function TimelineView(): ReactNode {
  const selection = useSelection();
  const nodes = useMemo(() => selection.families.map(familyNode), [selection]);
  return <ProblemList label="Problems in order of time" nodes={nodes} selection={selection} render={timelineRow} />;
}
