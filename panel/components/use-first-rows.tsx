import { useState, type ReactNode } from 'react';
import { formatNumber } from '../model/text';

const MORE_AT_ONCE = 200;

/** The start of a long list, and the button that shows more of it. */
export function useFirstRows<Row>(rows: Row[], atFirst: number): [shown: Row[], more: ReactNode] {
  const [count, setCount] = useState(atFirst);
  const more = rows.length > count && (
    <button type="button" className="link more-rows" onClick={() => setCount(count + MORE_AT_ONCE)}>
      Show more of {formatNumber(rows.length)} rows
    </button>
  );
  return [rows.slice(0, count), more];
}
