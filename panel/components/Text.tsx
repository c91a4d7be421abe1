import { useState, type ReactNode } from 'react';
import { clip } from '../../src/report/clip';
import { printable, printableLine } from '../../src/report/printable';

const LINE_LENGTH = 300;
const FOLDED_LENGTH = 2_000;
const FOLDED_LINES = 24;

/** Untrusted text for a place that has room for one line. */
export const line = (text: string, length = LINE_LENGTH): string => printableLine(clip(text, length));

/** Untrusted text of any length, of which the start shows until the user asks for the rest. */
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
