/** The calls that are related to a problem, and the layout of a type that it concerns. */
import type { ReactNode } from 'react';
import { leadLocation, methodName } from '../../src/report/names';
import { foldRelated, hasValues, VALUE_HEADING, WRONG_MARK } from '../../src/report/related';
import type { LayoutRow, Problem, Related, TypeLayout } from '../../src/report/types';
import { LocationLink, ObjectLink } from '../components/links';
import { formatNumber, oneLine, plural } from '../model/text';
import { Section } from './parts';

type Props = { problem: Problem };

export function Calls({ calls, of }: { calls: Related[]; of: string }): ReactNode {
  return (
    <ul className="calls">
      {calls.map((related, index) => {
        const { object, role, call, wgsl } = related;
        const location = leadLocation(related);
        return (
          <li key={index}>
            <span>
              {object !== undefined && (
                <>
                  <ObjectLink id={object} />:{' '}
                </>
              )}
              {oneLine(role)} <code title={oneLine(call)}>{oneLine(methodName(call), 60)}</code>
              {wgsl && <code className="declaration">{oneLine(wgsl.text)}</code>}
            </span>
            <LocationLink location={location} of={of} />
            {wgsl && !location && <span className="location">its line {formatNumber(wgsl.line)}</span>}
          </li>
        );
      })}
    </ul>
  );
}

const WrongMark = ({ row }: { row: LayoutRow }): ReactNode => row.wrong && <strong> {WRONG_MARK}</strong>;

export function LayoutTable({ layout }: { layout: TypeLayout }): ReactNode {
  const { type, size, rows } = layout;
  const withValues = hasValues(layout);
  return (
    <table className="type-layout">
      <thead>
        <tr>
          <th>Offset</th>
          <th>Size</th>
          <th>
            <code>{oneLine(type, 80)}</code>, {plural(size, 'byte')}
          </th>
          {withValues && <th className="seen">{VALUE_HEADING}</th>}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index} className={row.name || row.wrong ? undefined : 'dim'} data-wrong={row.wrong}>
            <td>{formatNumber(row.offset)}</td>
            <td>{formatNumber(row.size)}</td>
            <td>
              {row.name ? <code>{oneLine(`${row.name}: ${row.type}`)}</code> : 'padding'}
              {!withValues && <WrongMark row={row} />}
            </td>
            {withValues && (
              <td>
                <code>{oneLine(row.value ?? '')}</code>
                <WrongMark row={row} />
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function RelatedCalls({ problem: { id, kind, related } }: Props): ReactNode {
  const [first, folded] = foldRelated(related, kind === 'advice');
  const shown = first.filter((each) => !each.guilty);
  if (shown.length + folded.length === 0) return null;
  return (
    <Section title="Related calls">
      {shown.length > 0 && <Calls calls={shown} of={id} />}
      {folded.length > 0 && (
        <details key={id} className="folded">
          <summary>{plural(folded.length, 'more call')}</summary>
          <Calls calls={folded} of={id} />
        </details>
      )}
    </Section>
  );
}
