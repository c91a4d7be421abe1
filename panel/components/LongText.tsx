import { useState, type ReactNode } from 'react';
import { clip } from '../../src/report/clip';
import { printable } from '../../src/report/printable';

const FOLDED_LENGTH = 2_000;
const FOLDED_LINES = 24;

/** Text of any length from the page or a file. Only its start shows until the user asks for the rest. */
export function LongText({ text, className }: { text: string; className: string }): ReactNode {
  const [whole, setWhole] = useState(false);
  const full = printable(text).trim();
  const start = clip(full, FOLDED_LENGTH).split('\n', FOLDED_LINES).join('\n');
  return (
    <div className={`long-text ${className}`}>
      {whole ? full : start}
      {start !== full && (
        <button type="button" className="link more" onClick={() => setWhole(!whole)}>
          {whole ? 'Show less' : 'Show all'}
        </button>
      )}
    </div>
  );
}
