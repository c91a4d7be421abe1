import { useState, type ReactNode } from 'react';
import type { Problem } from '../../src/report/types';
import { pauseAt } from '../actions/session';
import { saveReproduction } from '../actions/sharing';
import { useIsLive, useLookup } from '../stores/log';
import { setMuted, useSettings } from '../stores/settings';
import { Button, IconButton } from './controls';
import type { IconName } from './Icon';

interface Action {
  icon: IconName;
  label: string;
  run: () => void;
}

function pauseActions(problem: Problem): Action[] {
  const { occurrence } = problem;
  if (!occurrence) return [];
  return [
    { icon: 'pause', label: 'Pause here next time', run: () => pauseAt(problem, occurrence, 'next-time') },
    { icon: 'reload-pause', label: 'Reload and pause here', run: () => pauseAt(problem, occurrence, 'after-reload') },
  ];
}

/** The actions on a problem. An imported report has none, since it has no page to act on. */
function useActions(problem: Problem): Action[] {
  const { signature } = problem;
  const muted = useSettings((state) => state.muted.has(signature));
  const mute: Action = { icon: 'mute', label: muted ? 'Unmute' : 'Mute', run: () => setMuted(signature, !muted) };
  return useIsLive() ? [...pauseActions(problem), mute] : [];
}

const buttons = (actions: Action[]): ReactNode =>
  actions.map(({ icon, label, run }) => (
    <Button key={icon} onClick={run}>
      {label}
    </Button>
  ));

export const PauseButtons = ({ problem }: { problem: Problem }): ReactNode => buttons(pauseActions(problem));

export const ProblemButtons = ({ problem }: { problem: Problem }): ReactNode => buttons(useActions(problem));

/** It takes the page that has the problem, so an earlier page and an imported report have no such button. */
export function ReproductionButton({ problem }: { problem: Problem }): ReactNode {
  const [busy, setBusy] = useState(false);
  const isEarlier = useLookup().earlier.has(problem.source);
  if (!useIsLive() || isEarlier || !problem.call || problem.kind === 'advice' || problem.simulated) return null;
  const save = (): void => {
    if (busy) return;
    setBusy(true);
    void saveReproduction(problem).finally(() => setBusy(false));
  };
  return <Button onClick={save}>{busy ? 'Checking the reproduction…' : 'Save as reproduction'}</Button>;
}

export function RowActions({ problem }: { problem: Problem }): ReactNode {
  const actions = useActions(problem);
  if (actions.length === 0) return null;
  return (
    <span
      className="row-actions"
      onClick={(event) => event.stopPropagation()}
      onDoubleClick={(event) => event.stopPropagation()}
    >
      {actions.map(({ icon, label, run }) => (
        <IconButton key={icon} icon={icon} label={label} tabIndex={-1} onClick={run} />
      ))}
    </span>
  );
}
