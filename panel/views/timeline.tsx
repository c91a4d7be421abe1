import { useMemo, type ReactNode } from 'react';
import { ProblemList, useFilteredProblems } from '../lists/ProblemList';
import { ProblemRow } from '../lists/rows';
import { familyNode, type Item } from '../model/problem-tree';
import { formatTime, frameRange } from '../model/text';
import type { View } from './view';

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

function TimelineList(): ReactNode {
  const filtered = useFilteredProblems();
  const nodes = useMemo(() => filtered.families.map(familyNode), [filtered]);
  return <ProblemList label="Problems in order of time" nodes={nodes} filtered={filtered} render={timelineRow} />;
}

export const timeline: View = { title: 'Timeline', position: 20, lists: ['problem'], List: TimelineList };
