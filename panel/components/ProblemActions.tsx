import type { ReactNode } from 'react';
import type { Problem } from '../../src/report/types';
import { pauseAt } from '../actions/session';
import { useIsLive } from '../stores/log';
import { setMuted, useSettings } from '../stores/settings';
import { Button, IconButton } from './controls';
import type { IconName } from './Icon';

interface Action {
  icon: IconName;
  label: string;
  run: () => void;
}

function pauseActions({ occurrence }: Problem): Action[] {
  if (!occurrence) return [];
  return [
    { icon: 'pause', label: 'Pause here next time', run: () => pauseAt(occurrence, 'next-time') },
    { icon: 'reload-pause', label: 'Reload and pause here', run: () => pauseAt(occurrence, 'after-reload') },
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
