import { useEffect, type ReactNode } from 'react';
import { firstLine, callLocation, methodName } from '../../src/report/names';
import type { Pause, Problem, Source } from '../../src/report/types';
import { rearm } from '../actions/session';
import { IS_CHROMIUM } from '../browser/inspected-window';
import { howToPause, sourcesWithPauseNotice } from '../model/pause-notices';
import { oneLine, sourceName } from '../model/text';
import { useIsLive, useLog } from '../stores/log';
import { usePauses, type Rebuild } from '../stores/pauses';
import { cancelBreakpoint, useSettings } from '../stores/settings';
import { dismissNotice, select } from '../stores/ui';
import { Button } from './controls';
import { LocationLink, SubjectLink } from './links';
import { Notice } from './Notice';
import { PauseButtons } from './ProblemActions';

interface Props {
  source: Source;
  pause: Pause;
}

const headline = (message: string | null | undefined): string => oneLine(firstLine(message ?? ''));

/** The page's problem for a pause or, until it has reported that, the one that the panel has rebuilt. */
function useProblemOf({ id, problem }: Pause): Problem | undefined {
  const rebuild = usePauses(({ rebuilds }) => rebuilds.get(id));
  const shown = problem ?? (rebuild?.state === 'done' ? rebuild.problem : null);
  return useLog(({ live }) => (shown === null ? undefined : live.problem(shown)));
}

const useClickedMessage = (breakpoint: string | null | undefined): string =>
  usePauses(({ clicked }) => (clicked && clicked.breakpoint === breakpoint ? headline(clicked.message) : ''));

function Place({ source, pause }: Props): ReactNode {
  return (
    <>
      <LocationLink location={callLocation(pause)} of={`${source.id}:`} />
      {source.kind !== 'page' && ` in ${oneLine(sourceName(source), 100)}`}
    </>
  );
}

const callOf = ({ call, timing }: Pause): string =>
  `${timing === 'after-call' ? 'after' : 'in'} ${call ? oneLine(methodName(call), 60) : 'the call'}`;

function whyNoMessage(rebuild: Rebuild | undefined): string {
  if (rebuild?.state === 'failed')
    return `The browser’s message must wait until you resume, since ${oneLine(rebuild.whyNot, 300)}.`;
  return rebuild?.state === 'running' ? 'Asking the browser why…' : 'The browser’s message must wait until you resume.';
}

function Message({ pause }: { pause: Pause }): ReactNode {
  const live = useIsLive();
  const problem = useProblemOf(pause);
  const rebuild = usePauses(({ rebuilds }) => rebuilds.get(pause.id));
  const clicked = useClickedMessage(pause.breakpoint);
  const message = headline(pause.message ?? problem?.message);
  if (problem && live)
    return <SubjectLink to={{ type: 'problem', id: problem.id }}>{message || 'Show the problem'}</SubjectLink>;
  return message || (clicked && `Last time: ${clicked}`) || (pause.state === 'paused' && whyNoMessage(rebuild));
}

function PauseNotice({ source, pause }: Props): ReactNode {
  const live = useIsLive();
  const problem = useProblemOf(pause);
  const paused = pause.state === 'paused';

  const toShow = paused && live ? problem?.id : undefined;
  useEffect(() => {
    if (toShow !== undefined) select({ type: 'problem', id: toShow });
  }, [toShow]);

  // The call that failed may not be the one that paused: a failing encoder command pauses later, in `submit`.
  const failedEarlier = problem && problem.call !== pause.call ? problem : null;
  return (
    <Notice
      tone={paused ? 'pause' : 'info'}
      dismissKey={paused ? undefined : `pause ${pause.id}`}
      actions={problem && (pause.timing === 'after-call' || failedEarlier) && <PauseButtons problem={problem} />}
    >
      <strong>
        {paused ? 'Paused' : 'Resumed after a pause'} {callOf(pause)}
      </strong>{' '}
      <Place source={source} pause={pause} /> {paused && oneLine(pause.why)}
      {failedEarlier?.call && (
        <>
          {' '}
          The call that failed is <code>{oneLine(methodName(failedEarlier.call), 60)}</code>{' '}
          <LocationLink location={callLocation(failedEarlier)} of={failedEarlier.id} />.
        </>
      )}
      <div className="pause-message">
        <Message pause={pause} />
      </div>
    </Notice>
  );
}

function MissedPauseNotice({ source, pause }: Props): ReactNode {
  const problem = useProblemOf(pause);
  const key = `missed pause ${pause.id}`;
  const tryAgain = (): void => {
    rearm();
    dismissNotice(key);
  };
  const actions = pause.breakpoint ? (
    problem && <PauseButtons problem={problem} />
  ) : (
    <Button onClick={tryAgain}>Try again</Button>
  );
  return (
    <Notice tone="warning" dismissKey={key} actions={actions}>
      <strong>The debugger did not stop {callOf(pause)}</strong> <Place source={source} pause={pause} />{' '}
      {howToPause(source, IS_CHROMIUM)}
      <div className="pause-message">
        <Message pause={pause} />
      </div>
    </Notice>
  );
}

export function PauseBanner(): ReactNode {
  const live = useLog((state) => state.live);
  const breakpoint = useSettings((state) => state.breakpoint);
  const clicked = useClickedMessage(breakpoint?.id);
  const isAdvice = breakpoint?.occurrence.accepted !== undefined;
  return (
    <>
      {sourcesWithPauseNotice(live).map((source) =>
        source.missedPause ? (
          <MissedPauseNotice key={source.id} source={source} pause={source.missedPause} />
        ) : (
          <PauseNotice key={source.id} source={source} pause={source.pause!} />
        ),
      )}
      {breakpoint && (
        <Notice tone="info" actions={<Button onClick={cancelBreakpoint}>Cancel</Button>}>
          Waiting to pause at the next {!isAdvice && 'failing '}
          <code>{oneLine(methodName(breakpoint.occurrence.call), 60)}</code>
          {isAdvice && ' like this one'}.<div className="pause-message">{clicked}</div>
        </Notice>
      )}
    </>
  );
}
