import { useRef, useState, type ReactNode } from 'react';
import { leadLocation, methodName } from '../../src/report/names';
import type { Problem } from '../../src/report/types';
import { IconButton } from '../components/controls';
import { SeverityIcon } from '../components/Icon';
import { LocationLink, SubjectLink } from '../components/links';
import { deviceName, formatNumber, oneLine, sourceName, summaryOf } from '../model/text';
import { useLookup } from '../stores/log';
import { goBack, setDetailOpen, useUi } from '../stores/ui';
import { useRestoredScroll } from './use-restored-scroll';

const FIRST_SHOWN = 20;

export function closeDetail(): void {
  setDetailOpen(false);
  document.querySelector<HTMLElement>('[role=tree]')?.focus();
}

interface PaneProps {
  icon?: ReactNode;
  title: string;
  /** Shown before the title if there is room. */
  prefix?: string;
  aside?: ReactNode;
  children: ReactNode;
  /** The body does not scroll, and its last child takes the room that is left. */
  fill?: boolean;
}

export function Pane({ icon, title, prefix, aside, children, fill }: PaneProps): ReactNode {
  const canGoBack = useUi(({ history }) => history.length > 0);
  const body = useRef<HTMLDivElement>(null);
  useRestoredScroll(body);
  return (
    <section className="detail" aria-label="Details">
      <div className="pane-title">
        {canGoBack && (
          <IconButton
            icon="back"
            label="Back"
            title="Back (Alt+←)"
            aria-keyshortcuts="Alt+ArrowLeft"
            onClick={goBack}
          />
        )}
        {icon}
        <h2>
          {prefix && <span className="interface">{oneLine(prefix, 40)}</span>}
          {oneLine(title)}
        </h2>
        {aside}
        <IconButton icon="close" label="Close the details" onClick={closeDetail} />
      </div>
      <div ref={body} className="detail-body" data-fill={fill} tabIndex={0} role="group" aria-label={oneLine(title)}>
        {children}
      </div>
    </section>
  );
}

export function Section({ title, children }: { title: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="section">
      <h3>{title}</h3>
      {children}
    </div>
  );
}

/** A list of names and values. Rows without a value are left out. */
export function Facts({ rows }: { rows: [name: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="fact-list">
      {rows.map(
        ([name, value]) =>
          Boolean(value) && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function DeviceLink({ id }: { id: string | null }): ReactNode {
  const lookup = useLookup();
  const device = lookup.device(id);
  const source = lookup.source(device?.source ?? null);
  if (!device) return 'not known';
  return (
    <>
      <SubjectLink to={{ type: 'device', id: device.id }}>{oneLine(deviceName(device))}</SubjectLink>
      {source && ` in ${oneLine(sourceName(source))}`}
    </>
  );
}

export function ProblemLinks({ title, problems }: { title: string; problems: Problem[] }): ReactNode {
  const [shown, setShown] = useState(FIRST_SHOWN);
  if (problems.length === 0) return null;
  return (
    <Section title={title}>
      <ul className="calls">
        {problems.slice(0, shown).map((problem) => (
          <li key={problem.id}>
            <SeverityIcon severity={problem.severity} />
            <span className="one-line">
              {problem.call && <code>{oneLine(methodName(problem.call), 60)} </code>}
              <SubjectLink to={{ type: 'problem', id: problem.id }}>{summaryOf(problem)}</SubjectLink>
            </span>
            <LocationLink location={leadLocation(problem)} of={problem.id} />
          </li>
        ))}
      </ul>
      {problems.length > shown && (
        <button type="button" className="link" onClick={() => setShown(shown + 5 * FIRST_SHOWN)}>
          Show more of {formatNumber(problems.length)}
        </button>
      )}
    </Section>
  );
}
