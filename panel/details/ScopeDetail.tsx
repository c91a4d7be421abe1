import type { ReactNode } from 'react';
import type { Scope } from '../../src/report/types';
import { Icon } from '../components/Icon';
import { LocationLink, SubjectLink } from '../components/links';
import { isCaught } from '../model/lookup';
import { formatNumber } from '../model/text';
import { useLookup } from '../stores/log';
import { DeviceLink, Facts, Pane, ProblemLinks } from './parts';

export function ScopeDetail({ scope }: { scope: Scope }): ReactNode {
  const lookup = useLookup();
  const { id, filter, pushed, popped, count, open } = scope;
  const parent = lookup.scope(scope.parent);
  const given = new Set(scope.given);
  const caught = lookup.report.problems.filter((problem) => problem.scope === id && isCaught(problem));
  return (
    <Pane icon={<Icon name="scope" />} title={`${filter} scope`}>
      <Facts
        rows={[
          ['Pushed at', pushed ? <LocationLink location={pushed} of={id} /> : 'not known'],
          ['Last popped at', popped && <LocationLink location={popped} of={id} />],
          ['Pushes', `${formatNumber(count)}${open > 0 ? `, ${formatNumber(open)} still open` : ''}`],
          ['Inside', parent && <SubjectLink to={{ type: 'scope', id: parent.id }}>{parent.filter} scope</SubjectLink>],
          ['Device', <DeviceLink id={scope.device} />],
          ['Caught', caught.length === 0 && 'nothing'],
        ]}
      />
      <ProblemLinks title="Returned by popErrorScope" problems={caught.filter((problem) => given.has(problem.id))} />
      <ProblemLinks
        title="Caught, but not returned by popErrorScope"
        problems={caught.filter((problem) => !given.has(problem.id))}
      />
    </Pane>
  );
}
