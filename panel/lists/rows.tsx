import type { ReactNode } from 'react';
import { describeReason } from '../../src/report/examination-words';
import { formatFoldedLabels, leadLocation, methodName, quoteLabel } from '../../src/report/names';
import { reactionTo } from '../../src/report/simulated';
import type { Device, Problem, Scope, Source } from '../../src/report/types';
import { Icon, SeverityIcon } from '../components/Icon';
import { LocationLink, ObjectLink } from '../components/links';
import { RowActions } from '../components/ProblemActions';
import { Tag } from '../components/Tag';
import { labelledObjects } from '../model/lookup';
import type { Branch, ProblemItem } from '../model/problem-tree';
import { deviceName, formatNumber, oneLine, plural, sourceName, summaryOf } from '../model/text';
import { useLookup } from '../stores/log';

const MAX_LABELS = 3;
const MAX_TITLE_LENGTH = 1_000;

/**
 * The labels of the objects in the occurrence shown, and how many other objects had the same problem. The count has an
 * element of its own, so that a narrow row never cuts it off.
 */
function Labels({ problem }: { problem: Problem }): ReactNode {
  const objects = labelledObjects(problem, useLookup()).slice(0, MAX_LABELS);
  const { labels = [] } = problem;
  const others = labels.filter((folded) => !objects.some(({ label }) => label === folded));
  // "and 3 more" must follow one of the labels that it continues.
  const named = others.length === labels.length ? others.slice(0, 1) : [];
  const rest = others.length - named.length;
  const title = oneLine(formatFoldedLabels(problem), MAX_TITLE_LENGTH) || undefined;
  return (
    <>
      <span className="labels" title={title}>
        {objects.map(({ id, label }) => (
          <ObjectLink key={id} id={id} text={quoteLabel(label)} inRow />
        ))}
        {named.map((label) => (
          <span key={label}>{oneLine(quoteLabel(label))}</span>
        ))}
      </span>
      {(rest > 0 || problem.moreLabels) && (
        <span className="more-labels" title={title}>
          and {rest > 0 && `${rest}${problem.moreLabels ? '+' : ''} `}more
        </span>
      )}
    </>
  );
}

export function ProblemRow({ problem, follows, followers, muted }: ProblemItem): ReactNode {
  const { severity, count, call, scope, delivered } = problem;
  const summary = summaryOf(problem);
  const reason = problem.advice?.reason;
  const reaction = reactionTo(problem);
  const caller = useLookup().callers.get(problem);
  return (
    <div className="problem" data-severity={severity} data-quiet={follows || muted}>
      <span className="headline">
        {follows ? (
          <span role="img" aria-label="follows from another problem" title="Only follows from another problem">
            <Icon name="follows" />
          </span>
        ) : (
          <SeverityIcon severity={severity} />
        )}
        {count > 1 && (
          <span className="count" title={plural(count, 'occurrence')}>
            {formatNumber(count)}
          </span>
        )}
        <span className="message" title={summary}>
          {summary}
        </span>
        {reason && <Tag title={oneLine(describeReason(reason))}>{oneLine(reason, 20)}</Tag>}
        {problem.simulated && !follows && (
          <Tag title={reaction?.sentence} tone={problem.noticed ? undefined : 'warning'}>
            simulated{reaction && `, ${reaction.brief}`}
          </Tag>
        )}
        {muted && <Tag>muted</Tag>}
        {followers > 0 && (
          <Tag title={`${plural(followers, 'other problem')} only followed from this one`}>+{followers}</Tag>
        )}
      </span>
      <span className="facts">
        <span className="call" title={call ? oneLine(call) : undefined}>
          {call ? oneLine(methodName(call), 60) : 'call not known'}
        </span>
        <Labels problem={problem} />
        {scope !== null && delivered > 0 && (
          <Tag title="popErrorScope returned this error to the page. A scope returns one, however many it has caught.">
            returned by popErrorScope
          </Tag>
        )}
        <RowActions problem={problem} />
        <LocationLink location={leadLocation(problem)} of={problem.id} inRow />
        {caller && (
          <span className="caller" title="The caller that tells this problem from one with the same line and message">
            from <LocationLink location={caller} of={problem.id} inRow />
          </span>
        )}
      </span>
    </div>
  );
}

export function DeviceRow({ device, source }: { device: Device | undefined; source: Source | undefined }): ReactNode {
  const { earlier } = useLookup();
  return (
    <>
      <Icon name="device" />
      <span className="name strong">
        {device ? oneLine(deviceName(device)) : source ? 'No device' : 'Device not known'}
      </span>
      {device?.lost && (
        <Tag tone={device.lost.reason === 'destroyed' ? undefined : 'error'}>
          {device.lost.reason === 'destroyed' ? 'destroyed' : 'lost'}
        </Tag>
      )}
      {source && earlier.has(source.id) && <Tag>earlier page</Tag>}
      {source && (
        <span className="aside" title={oneLine(source.url)}>
          {oneLine(sourceName(source))}
        </span>
      )}
    </>
  );
}

function ScopeRow({ scope }: { scope: Scope }): ReactNode {
  const { id, filter, count, open, pushed, popped } = scope;
  return (
    <>
      <Icon name="scope" />
      <span className="name fixed">{filter} scope</span>
      {count > 1 && <Tag title={`Pushed ${formatNumber(count)} times`}>×{formatNumber(count)}</Tag>}
      <span className="aside">
        {pushed && (
          <>
            pushed <LocationLink location={pushed} of={id} inRow />
          </>
        )}
        {pushed && popped && ', '}
        {popped && (
          <>
            popped <LocationLink location={popped} of={id} inRow />
          </>
        )}
      </span>
      {open > 0 && <Tag tone="warning">still open</Tag>}
    </>
  );
}

export function BranchRow({ branch }: { branch: Branch }): ReactNode {
  return (
    <div className="entry">
      {branch.type === 'device' && <DeviceRow device={branch.device} source={branch.source} />}
      {branch.type === 'scope' && <ScopeRow scope={branch.scope} />}
      {branch.type === 'debug-group' && <Icon name="group" />}
      {'name' in branch && (
        <span className="name" title={branch.type === 'debug-group' ? 'Debug group' : undefined}>
          {oneLine(branch.name) || '(unnamed)'}
        </span>
      )}
      {branch.problems > 0 && <span className="total">{plural(branch.problems, 'problem')}</span>}
    </div>
  );
}
