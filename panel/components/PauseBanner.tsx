import { useEffect, type ReactNode } from 'react';
import { firstLine, callLocation, methodName } from '../../src/report/names';
import type { Pause, Source } from '../../src/report/types';
import { sourcesWithPauseNotice } from '../model/notices';
import { oneLine, sourceName } from '../model/text';
import { useIsLive, useLog } from '../stores/log';
import { cancelBreakpoint, useSettings } from '../stores/settings';
import { reveal } from '../stores/ui';
import { Button } from './controls';
import { LocationLink, SubjectLink } from './links';
import { Notice } from './Notice';
import { PauseButtons } from './ProblemActions';

function PauseNotice({ source, pause }: { source: Source; pause: Pause }): ReactNode {
  const live = useIsLive();
  const problem = useLog((state) => (pause.problem === null ? undefined : state.live.problem(pause.problem)));
  const paused = pause.state === 'paused';
  const after = pause.timing === 'after-call';

  const toShow = paused && live ? problem?.id : undefined;
  useEffect(() => {
    if (toShow !== undefined) reveal({ type: 'problem', id: toShow });
  }, [toShow]);

  const message = oneLine(firstLine(pause.message ?? problem?.message ?? ''));
  // The call that failed may not be the one that paused: a failing encoder command pauses later, in `submit`.
  const failedEarlier = problem && problem.call !== pause.call ? problem : null;
  return (
    <Notice
      tone={paused ? 'pause' : 'info'}
      dismissKey={paused ? undefined : `pause ${source.id} ${pause.id}`}
      actions={problem && (after || failedEarlier) && <PauseButtons problem={problem} />}
    >
      <strong>
        {paused ? 'Paused' : 'Resumed after a pause'} {after ? 'after' : 'in'}{' '}
        {pause.call ? oneLine(methodName(pause.call), 60) : 'the call'}
      </strong>{' '}
      <LocationLink location={callLocation(pause)} of={`${source.id}:`} />
      {source.kind !== 'page' && ` in ${oneLine(sourceName(source), 100)}`} {paused && oneLine(pause.why)}
      {failedEarlier?.call && (
        <>
          {' '}
          The call that failed is <code>{oneLine(methodName(failedEarlier.call), 60)}</code>{' '}
          <LocationLink location={callLocation(failedEarlier)} of={failedEarlier.id} />.
        </>
      )}
      <div className="pause-message">
        {problem && live ? (
          <SubjectLink to={{ type: 'problem', id: problem.id }}>{message || 'Show the problem'}</SubjectLink>
        ) : (
          message || (paused && !pause.why.includes('resume') && 'The browser’s message shows here after you resume.')
        )}
      </div>
    </Notice>
  );
}

export function PauseBanner(): ReactNode {
  const live = useLog((state) => state.live);
  const breakpoint = useSettings((state) => state.breakpoint);
  return (
    <>
      {sourcesWithPauseNotice(live).map((source) => (
        <PauseNotice key={source.id} source={source} pause={source.pause!} />
      ))}
      {breakpoint && (
        <Notice tone="info" actions={<Button onClick={cancelBreakpoint}>Cancel</Button>}>
          Waiting to pause at the next failing <code>{oneLine(methodName(breakpoint.occurrence.call), 60)}</code>.
        </Notice>
      )}
    </>
  );
}
