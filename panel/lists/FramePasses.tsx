import { useMemo, type CSSProperties, type ReactNode } from 'react';
import type { FrameOutline, Work } from '../../src/protocol/overview';
import { Icon } from '../components/Icon';
import { Tag } from '../components/Tag';
import { useFirstRows } from '../components/use-first-rows';
import { describeFrame, describeWork, filterWork, frameTitle, workTree, type TextFilter } from '../model/overview';
import { formatNumber, oneLine, plural } from '../model/text';
import { flatten, type Row } from '../model/tree';
import { setExpanded, useUi } from '../stores/ui';

const FIRST_ROWS = 60;
const MAX_INDENT = 12;

const KIND_NAMES: Record<Work['kind'], string> = {
  commands: 'command buffer',
  group: 'debug group',
  render: 'render pass',
  compute: 'compute pass',
  bundle: 'bundle',
};

function WorkRow({ row: { node, level, expanded } }: { row: Row<Work> }): ReactNode {
  const { kind, label, targets, times, refused, cut } = node.item;
  const name = oneLine(label);
  const what = KIND_NAMES[kind] + (targets && ` to ${oneLine(targets)}`);
  return (
    <li className="work" style={{ '--indent': Math.min(level - 1, MAX_INDENT) } as CSSProperties}>
      {expanded === undefined ? (
        <span className="twisty" />
      ) : (
        <button
          type="button"
          className="twisty"
          aria-expanded={expanded}
          aria-label={`Contents of ${what} ${name}`}
          onClick={() => setExpanded([node.key], !expanded)}
        />
      )}
      {kind === 'group' && <Icon name="group" />}
      {name && (
        <span className="label" title={name}>
          {name}
        </span>
      )}
      <span className="what" title={what}>
        {what}
      </span>
      {times > 1 && <Tag title={`${formatNumber(times)} alike in a row`}>×{formatNumber(times)}</Tag>}
      {refused && (
        <Tag tone="error" title="The browser refused its submit, so none of this ran">
          refused
        </Tag>
      )}
      {cut && <Tag title="It holds more than can be listed. Its counts include the rest.">partly listed</Tag>}
      <span className="amount">{describeWork(node.item)}</span>
    </li>
  );
}

interface Props {
  source: string;
  frame: FrameOutline;
  frames: number;
  matches: TextFilter | null;
}

/** One frame's passes, under their command buffers and debug groups. */
export function FramePasses({ source, frame, frames, matches }: Props): ReactNode {
  const toggled = useUi((state) => state.toggled);
  const rows = useMemo(() => {
    const nodes = workTree(frame.work, source);
    return flatten(matches ? filterWork(nodes, matches) : nodes, toggled);
  }, [frame, source, matches, toggled]);
  const [shown, more] = useFirstRows(rows, FIRST_ROWS);
  return (
    <div className="passes">
      <h3>
        {frameTitle(frame, frames)} <span className="amount">{describeFrame(frame)}</span>
      </h3>
      {frame.outdated && (
        <p className="remark">Not every frame of a heavy page is read while this overview is out of sight.</p>
      )}
      {frame.refusedSubmits > 0 && (
        <p className="remark">The browser refused {plural(frame.refusedSubmits, 'submit')}, whose work did not run.</p>
      )}
      <ul>
        {shown.map((row) => (
          <WorkRow key={row.node.key} row={row} />
        ))}
      </ul>
      {more}
      {rows.length === 0 && frame.work.length > 0 && <p className="remark">Nothing listed matches the filter.</p>}
      {frame.cut && <p className="remark">The rest of the frame is not listed. The counts at the top include it.</p>}
    </div>
  );
}
