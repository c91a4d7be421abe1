import { useMemo, type ReactNode } from 'react';
import type { ResourceList } from '../../src/protocol/overview';
import type { Location } from '../../src/report/types';
import { LocationLink } from '../components/links';
import { Tag } from '../components/Tag';
import { useFirstRows } from '../components/use-first-rows';
import {
  filterResources,
  formatSize,
  resourceRows,
  unlisted,
  type ResourceRow,
  type TextFilter,
} from '../model/overview';
import { formatNumber, oneLine, plural } from '../model/text';

const FIRST_ROWS = 12;

const NO_LINE = 'The page is too heavy for a stack on every call. The setting "Stacks on every call" gives the line.';

function Resource({ row, source }: { row: ResourceRow; source: string }): ReactNode {
  const { label, shape, count, bytes, location } = row;
  const name = label === null ? 'other labels' : oneLine(label) || 'no label';
  return (
    <li className="resource">
      <span className={label ? 'label' : 'label unnamed'} title={name}>
        {name}
      </span>
      {count > 1 && <Tag title={`${formatNumber(count)} of them. The size is their sum.`}>×{formatNumber(count)}</Tag>}
      <span className="what" title={oneLine(shape)}>
        {oneLine(shape)}
      </span>
      <span className="amount" title={plural(bytes, 'byte')}>
        {formatSize(row)}
      </span>
      <span className="created">
        {location ? (
          <LocationLink location={location} of={`${source}:`} />
        ) : (
          <span title={NO_LINE}>line not known</span>
        )}
      </span>
    </li>
  );
}

interface Props {
  source: string;
  list: ResourceList;
  /** Source-mapped. */
  places: Location[];
  /** Given where the source has several devices. */
  deviceName?: string;
  matches: TextFilter | null;
}

/** The live buffers, or the live textures, of one device. */
export function LiveResources({ source, list, places, deviceName, matches }: Props): ReactNode {
  const rows = useMemo(() => {
    const all = resourceRows(list, places);
    return matches ? filterResources(all, matches) : all;
  }, [list, places, matches]);
  const [shown, more] = useFirstRows(rows, FIRST_ROWS);
  const rest = unlisted(list);
  return (
    <div className="resources">
      <h3>
        {plural(list.count, `live ${list.type}`)}
        {deviceName && ` of ${oneLine(deviceName)}`} <span className="amount">{formatSize(list)}</span>
      </h3>
      <ul>
        {shown.map((row) => (
          <Resource key={row.key} row={row} source={source} />
        ))}
      </ul>
      {more}
      {rows.length === 0 && <p className="remark">Nothing listed matches the filter.</p>}
      {rest && (
        <p className="remark">
          Not listed: {plural(rest.count, list.type)}, size {formatSize(rest)}.
        </p>
      )}
    </div>
  );
}
