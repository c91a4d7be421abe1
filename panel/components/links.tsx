import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { briefName, caveatOf, fullLocation, shortLocation, type Part } from '../../src/report/names';
import type { Location } from '../../src/report/types';
import { openInSources } from '../browser/inspected-page';
import { ownerOf } from '../model/lookup';
import type { Subject } from '../model/subject';
import { oneLine } from '../model/text';
import { useIsLive, useLog, useLookup } from '../stores/log';
import { reveal, setSourceDialog } from '../stores/ui';

interface LinkProps {
  onFollow: () => void;
  children: ReactNode;
  title?: string;
  className?: string;
  /** A link in a row is no tab stop: the arrow keys move between rows, and the detail pane has the same link. */
  inRow?: boolean;
}

/** A span: with an anchor, text from the page might become an address, and a button could not wrap across lines. */
function Link({ onFollow, children, title, className = '', inRow }: LinkProps): ReactNode {
  const follow = (event: MouseEvent | KeyboardEvent): void => {
    event.stopPropagation();
    onFollow();
  };
  return (
    <span
      role="link"
      className={`link ${className}`}
      tabIndex={inRow ? -1 : 0}
      title={title}
      onClick={follow}
      onKeyDown={(event) => event.key === 'Enter' && follow(event)}
    >
      {children}
    </span>
  );
}

export function SubjectLink({ to, ...props }: { to: Subject } & Omit<LinkProps, 'onFollow'>): ReactNode {
  return <Link onFollow={() => reveal(to, document.querySelector('.detail-body')?.scrollTop)} {...props} />;
}

export function ObjectLink({ id, text, inRow }: { id: string; text?: string; inRow?: boolean }): ReactNode {
  const lookup = useLookup();
  const object = lookup.object(id);
  const name = oneLine(text ?? briefName(object));
  const type = object ? 'object' : lookup.shader(id) ? 'shader' : lookup.device(id) ? 'device' : null;
  if (!type) return name;
  return (
    <SubjectLink to={{ type, id }} className="object" inRow={inRow}>
      {name}
    </SubjectLink>
  );
}

export function Parts({ parts }: { parts: Part[] }): ReactNode {
  return parts.map(({ text, object }, index) =>
    object === undefined ? oneLine(text, 500) : <ObjectLink key={index} id={object} text={text} />,
  );
}

interface LocationProps {
  location: Location | null;
  /** The id of the entry that holds the location. */
  of: string;
  inRow?: boolean;
}

/** Opens in Sources where the browser allows it, and otherwise in the panel. */
export function LocationLink({ location, of, inRow }: LocationProps): ReactNode {
  const live = useIsLive();
  if (!location) return null;
  const text = oneLine(shortLocation(location)) + caveatOf(location);
  const generated = location.generated ? `\nGenerated: ${oneLine(fullLocation(location.generated))}` : '';
  const title = oneLine(fullLocation(location)) + caveatOf(location) + generated;
  if (!live) {
    return (
      <span className="location" title={title}>
        {text}
      </span>
    );
  }
  const open = async (): Promise<void> => {
    if (await openInSources(location)) return;
    setSourceDialog({ source: ownerOf(of, useLog.getState().live)?.id ?? '', location });
  };
  return (
    <Link onFollow={() => void open()} className="location" title={title} inRow={inRow}>
      {text}
    </Link>
  );
}
