import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { briefName, fullLocation, shortLocation, type Part } from '../../src/report/names';
import type { Location } from '../../src/report/types';
import { openInSources } from '../browser/inspected-page';
import { ownerOf } from '../model/catalog';
import type { Subject } from '../model/subject';
import { useCatalog, useIsLive, useLog } from '../stores/log';
import { setPeek, show } from '../stores/view';
import { line } from './Text';

interface LinkProps {
  onFollow: () => void;
  children: ReactNode;
  title?: string;
  className?: string;
  /** In a row, which the tree reaches with the arrow keys. The detail pane has the same link as a tab stop. */
  inRow?: boolean;
}

/** Not an anchor, so that no text from the page can ever become an address; not a button, which could not wrap. */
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
  return <Link onFollow={() => show(to)} {...props} />;
}

export function ObjectLink({ id, text, inRow }: { id: string; text?: string; inRow?: boolean }): ReactNode {
  const catalog = useCatalog();
  const object = catalog.object(id);
  const name = line(text ?? briefName(object));
  const type = object ? 'object' : catalog.shader(id) ? 'shader' : catalog.device(id) ? 'device' : null;
  if (!type) return name;
  return (
    <SubjectLink to={{ type, id }} className="object" inRow={inRow}>
      {name}
    </SubjectLink>
  );
}

export function Parts({ parts }: { parts: Part[] }): ReactNode {
  return parts.map(({ text, object }, index) =>
    object === undefined ? line(text, 500) : <ObjectLink key={index} id={object} text={text} />,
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
  const text = line(shortLocation(location));
  const generated = location.generated ? `\nGenerated: ${line(fullLocation(location.generated))}` : '';
  const title = line(fullLocation(location)) + generated;
  if (!live) {
    return (
      <span className="location" title={title}>
        {text}
      </span>
    );
  }
  const open = async (): Promise<void> => {
    if (await openInSources(location)) return;
    setPeek({ source: ownerOf(of, useLog.getState().live)?.id ?? '', location });
  };
  return (
    <Link onFollow={() => void open()} className="location" title={title} inRow={inRow}>
      {text}
    </Link>
  );
}
