import { useState, type ReactNode } from 'react';
import { formatValue, valueParts } from '../../src/report/names';
import type { Value } from '../../src/report/types';
import { Parts } from '../components/links';
import { oneLine } from '../model/text';
import { useLookup } from '../stores/log';

const MAX_INLINE_LENGTH = 56;
const OPEN_LEVELS = 2;
const OPEN_MEMBERS = 16;

function membersOf(value: Value): [string, Value][] {
  if (value === null || typeof value !== 'object' || '$object' in value || '$text' in value) return [];
  return Object.entries(value);
}

/** A named argument or member. A value too long for one line can be unfolded, and its members are drawn only then. */
export function ValueTree({ name, value, depth = 0 }: { name: string; value: Value; depth?: number }): ReactNode {
  const { object } = useLookup();
  const members = membersOf(value);
  const [open, setOpen] = useState(depth <= OPEN_LEVELS && members.length <= OPEN_MEMBERS);
  const text = formatValue(value, object);
  const key = <span className="member">{oneLine(name, 80)}: </span>;
  if (members.length === 0 || text.length <= MAX_INLINE_LENGTH) {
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
        {!open && <span className="dim">{oneLine(text, MAX_INLINE_LENGTH)}</span>}
      </summary>
      {open && members.map(([member, item]) => <ValueTree key={member} name={member} value={item} depth={depth + 1} />)}
    </details>
  );
}
