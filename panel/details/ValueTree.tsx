import { useState, type ReactNode } from 'react';
import { formatValue, valueParts } from '../../src/report/names';
import type { Value } from '../../src/report/types';
import { Parts } from '../components/links';
import { line } from '../components/Text';
import { useCatalog } from '../stores/log';

const ONE_LINE = 56;
const OPEN_LEVELS = 2;
const OPEN_MEMBERS = 16;

function membersOf(value: Value): [string, Value][] {
  if (value === null || typeof value !== 'object' || '$object' in value || '$text' in value) return [];
  return Object.entries(value);
}

/** A named argument or member. What does not fit on a line unfolds, and is drawn only once it has. */
export function ValueTree({ name, value, depth = 0 }: { name: string; value: Value; depth?: number }): ReactNode {
  const { object } = useCatalog();
  const members = membersOf(value);
  const [open, setOpen] = useState(depth <= OPEN_LEVELS && members.length <= OPEN_MEMBERS);
  const text = formatValue(value, object);
  const key = <span className="member">{line(name, 80)}: </span>;
  if (members.length === 0 || text.length <= ONE_LINE) {
    return (
      <div className="value">
        {key}
        <Parts parts={valueParts(value, object)} />
      </div>
    );
  }
  return (
    <details className="value" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {key}
        {!open && <span className="dim">{line(text, ONE_LINE)}</span>}
      </summary>
      {open && members.map(([member, item]) => <ValueTree key={member} name={member} value={item} depth={depth + 1} />)}
    </details>
  );
}
