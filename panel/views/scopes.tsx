import { useMemo, type ReactNode } from 'react';
import { ProblemList, useFilteredProblems } from '../lists/ProblemList';
import { BranchRow, ProblemRow } from '../lists/rows';
import { scopeTree, type Item } from '../model/problem-tree';
import { useLookup } from '../stores/log';
import type { View } from './view';

const scopeRow = (item: Item): ReactNode =>
  item.type === 'problem' ? <ProblemRow {...item} /> : <BranchRow branch={item} />;

function ScopesList(): ReactNode {
  const lookup = useLookup();
  const filtered = useFilteredProblems();
  const nodes = useMemo(() => {
    const { families, filtering } = filtered;
    return scopeTree(lookup, families, !filtering && families.length + lookup.report.scopes.length > 0, filtering);
  }, [lookup, filtered]);
  return <ProblemList label="Problems by error scope" nodes={nodes} filtered={filtered} render={scopeRow} />;
}

export const scopes: View = { title: 'Scopes', position: 10, lists: ['problem', 'scope'], List: ScopesList };
