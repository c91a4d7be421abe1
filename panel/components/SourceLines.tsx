import { useEffect, useRef, useState, type ReactNode } from 'react';
import { fullLocation } from '../../src/report/names';
import { printable } from '../../src/report/printable';
import type { Excerpt } from '../../src/report/source-maps';
import type { Location } from '../../src/report/types';
import { loadExcerpt } from '../actions/session';
import { oneLine } from '../model/text';
import { setSourceDialog, useUi } from '../stores/ui';
import { IconButton } from './controls';

const DIALOG_CONTEXT_LINES = 60;

/** The source lines around a location: undefined while they load, and null if they cannot be loaded. */
export function useExcerpt(source: string, location: Location, context: number): Excerpt | null | undefined {
  const [loaded, setLoaded] = useState<{ key: string; excerpt: Excerpt | null }>();
  // A repeated error brings an equal location in a new object, which must not load the lines again.
  const key = JSON.stringify(location);
  useEffect(() => {
    let wanted = true;
    void loadExcerpt(source, JSON.parse(key) as Location, context).then(
      (excerpt) => wanted && setLoaded({ key, excerpt }),
    );
    return () => void (wanted = false);
  }, [source, key, context]);
  return loaded?.key === key ? loaded.excerpt : undefined;
}

export function SourceLines({ excerpt }: { excerpt: Excerpt }): ReactNode {
  const { firstLine, lines, column } = excerpt;
  const indent = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)), column - 1);
  return (
    <div className="source-lines" tabIndex={0} role="group" aria-label="Source">
      {lines.map((text, index) => {
        const number = firstLine + index;
        const at = number === excerpt.line ? column - 1 : text.length;
        const word = /^(?:[\w$]+|.?)/u.exec(text.slice(at))?.[0] ?? '';
        return (
          <div key={number} className="source-line" aria-current={number === excerpt.line || undefined}>
            <span className="line-number">{number}</span>
            <code>
              {printable(text.slice(indent, at))}
              {word && <mark>{printable(word)}</mark>}
              {printable(text.slice(at + word.length))}
            </code>
          </div>
        );
      })}
    </div>
  );
}

function OpenSourceDialog({ source, location }: { source: string; location: Location }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const excerpt = useExcerpt(source, location, DIALOG_CONTEXT_LINES);
  useEffect(() => dialog.current?.showModal(), []);
  useEffect(() => {
    dialog.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'center' });
  }, [excerpt]);
  return (
    <dialog
      ref={dialog}
      className="peek"
      aria-label="Source"
      onClose={() => setSourceDialog(null)}
      onClick={(event) => event.target === dialog.current && dialog.current.close()}
    >
      <div className="pane-title">
        <h2>{oneLine(fullLocation(location))}</h2>
        <IconButton icon="close" label="Close the source" onClick={() => dialog.current?.close()} />
      </div>
      {excerpt ? (
        <SourceLines excerpt={excerpt} />
      ) : (
        <p>{excerpt === null ? 'The page cannot give the text of this file.' : 'Loading through the page…'}</p>
      )}
    </dialog>
  );
}

export function SourceDialog(): ReactNode {
  const shown = useUi((state) => state.sourceDialog);
  return shown && <OpenSourceDialog {...shown} />;
}
