import { useMemo, type ReactNode } from 'react';
import { Tag } from '../components/Tag';
import { ProblemList, useFilteredProblems } from '../lists/ProblemList';
import { ProblemRow } from '../lists/rows';
import type { Family } from '../model/filter';
import { familyNode, type Item } from '../model/problem-tree';
import { formatTime, frameRange } from '../model/text';
import { useLookup } from '../stores/log';
import type { View } from './view';

function Earlier({ source }: { source: string }): ReactNode {
  return useLookup().earlier.has(source) && <Tag title="Its page or iframe has gone">earlier</Tag>;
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
      <Earlier source={problem.source} />
      <ProblemRow {...item} />
    </>
  );
}

function TimelineList(): ReactNode {
  const filtered = useFilteredProblems();
  const { earlier } = useLookup();
  const nodes = useMemo(() => {
    const rank = ({ root }: Family): number => Number(earlier.has(root.source));
    return filtered.families.toSorted((a, b) => rank(a) - rank(b)).map(familyNode);
  }, [filtered, earlier]);
  return <ProblemList label="Problems in order of time" nodes={nodes} filtered={filtered} render={timelineRow} />;
}

export const timeline: View = { title: 'Timeline', position: 20, lists: ['problem'], List: TimelineList };
