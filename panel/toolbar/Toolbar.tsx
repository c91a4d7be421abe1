import { useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { Settings } from '../../src/protocol/messages';
import { clearLog, rearm, setRecording } from '../actions/session';
import { exportReport, importReport } from '../actions/sharing';
import { Checkbox, IconButton, Select } from '../components/controls';
import { EXPLAIN_BUTTON_ID, ExplainButton } from '../components/ExplainButton';
import { useOffReason } from '../components/RecordingOff';
import { useIsLive } from '../stores/log';
import { setPreferences, useSettings } from '../stores/settings';
import { setView, showMessage } from '../stores/ui';
import { useCurrentView, VIEWS, type ViewId } from '../views';
import { FilterBar } from './FilterBar';
import { SettingsMenu } from './SettingsMenu';
import { SimulateMenu } from './SimulateMenu';

export const tabElementId = (view: ViewId): string => `tab-${view}`;

function Tabs(): ReactNode {
  const current = useCurrentView();
  function onKeyDown(event: KeyboardEvent): void {
    const at = VIEWS.indexOf(current);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    const next = VIEWS.at(target % VIEWS.length)!;
    setView(next);
    document.getElementById(tabElementId(next.id))?.focus();
    event.preventDefault();
  }
  return (
    <div role="tablist" aria-label="Views" className="tabs" onKeyDown={onKeyDown}>
      {VIEWS.map((view) => (
        <button
          key={view.id}
          id={tabElementId(view.id)}
          type="button"
          role="tab"
          aria-selected={view === current}
          aria-controls="view"
          tabIndex={view === current ? 0 : -1}
          onClick={() => setView(view)}
        >
          {view.title}
        </button>
      ))}
    </div>
  );
}

const PAUSE_OPTIONS: [Settings['pause'], string][] = [
  ['off', 'Pause: off'],
  ['first', 'Pause: first error'],
  ['every', 'Pause: every new error'],
];

function PauseControl(): ReactNode {
  const pause = useSettings(({ preferences }) => preferences.pause);
  return (
    <>
      <Select label="Pause" value={pause} options={PAUSE_OPTIONS} onChange={(to) => setPreferences({ pause: to })} />
      {pause === 'first' && (
        <IconButton
          icon="rearm"
          label="Re-arm: pause on the next error"
          onClick={() => {
            rearm();
            showMessage('The next error pauses again.');
          }}
        />
      )}
    </>
  );
}

/** Like the one in the Network panel: red while it records. */
function RecordToggle(): ReactNode {
  const reason = useOffReason();
  const live = useIsLive();
  const on = reason === null;
  const locked = !live || (!on && reason !== 'stopped');
  return (
    <IconButton
      icon={on ? 'stop' : 'record'}
      label={on ? 'Stop recording' : 'Start recording'}
      style={on && !locked ? { color: 'var(--error-icon)' } : undefined}
      disabled={locked}
      onClick={() => setRecording(!on)}
    />
  );
}

function ImportButton(): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <IconButton icon="import" label="Import a report" onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          const file = target.files?.[0];
          if (file) void importReport(file);
          // Lets the same file be picked again.
          target.value = '';
        }}
      />
    </>
  );
}

export function Toolbar(): ReactNode {
  const live = useIsLive();
  const preserveLog = useSettings(({ preferences }) => preferences.preserveLog);
  return (
    <header className="toolbar">
      <div className="group">
        <RecordToggle />
        <IconButton icon="clear" label="Clear" disabled={!live} onClick={clearLog} />
        <span className="divider" />
        <Tabs />
      </div>
      <FilterBar />
      <div className="group page-controls">
        <ExplainButton id={EXPLAIN_BUTTON_ID} />
        <PauseControl />
        <SimulateMenu />
        <span className="divider" />
        <Checkbox
          checked={preserveLog}
          title="Keep problems across reloads and navigations"
          onChange={(on) => setPreferences({ preserveLog: on })}
        >
          Preserve log
        </Checkbox>
        <span className="divider push" />
        <ImportButton />
        <IconButton icon="export" label="Export the report" onClick={exportReport} />
        <SettingsMenu />
      </div>
    </header>
  );
}
