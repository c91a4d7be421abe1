import { useState, type ReactNode } from 'react';
import { simulationFault, type SimulationKind } from '../../src/protocol/simulation';
import { sendCommand } from '../actions/session';
import { setSimulation } from '../actions/simulation';
import { Button, Checkbox } from '../components/controls';
import { useOffReason } from '../components/RecordingOff';
import { kindOf, toSimulation, valueOf } from '../model/simulation';
import { oneLine } from '../model/text';
import { useIsLive, useLog } from '../stores/log';
import { useSettings } from '../stores/settings';

interface OptionProps {
  kind: SimulationKind;
  children: string;
  input?: { label: string; initial: string; placeholder?: string };
}

/** A value applies once it is complete, since "4" on the way to "4MB" would fail nearly every buffer. */
function Option({ kind, children, input }: OptionProps): ReactNode {
  const active = useSettings(({ simulations }) => simulations.find(({ what }) => kindOf(what) === kind)?.what);
  const [typed, setTyped] = useState<string>();
  const [fault, setFault] = useState<string | null>(null);
  const value = typed ?? (active ? valueOf(active) : (input?.initial ?? ''));
  const set = (on: boolean): void => {
    const what = toSimulation(kind, value);
    const found = on ? simulationFault(what) : null;
    setFault(found);
    setSimulation(kind, on && !found ? what : null);
  };
  const apply = (): void => void (active && value !== valueOf(active) && set(true));
  return (
    <>
      <Checkbox checked={active !== undefined} onChange={set}>
        {children}
      </Checkbox>
      {input && (
        <input
          type="text"
          aria-label={input.label}
          aria-invalid={fault !== null}
          placeholder={input.placeholder}
          spellCheck={false}
          value={value}
          onChange={(event) => {
            setTyped(event.target.value);
            setFault(null);
          }}
          onBlur={apply}
          onKeyDown={({ key }) => key === 'Enter' && apply()}
        />
      )}
      {fault && <p role="alert">{oneLine(fault)}</p>}
    </>
  );
}

export function SimulateMenu(): ReactNode {
  const live = useIsLive();
  const isOff = useOffReason() !== null;
  const isOn = useSettings((state) => state.simulations.length > 0);
  const hasDevice = useLog(({ live: { report, earlier } }) =>
    report.devices.some(({ lost, source }) => !lost && !earlier.has(source)),
  );
  let title = 'Cause failures on purpose, to see how the page deals with them';
  if (!live) title = 'An imported report has no page in which to simulate';
  else if (isOff) title = 'Failures can be simulated only while recording';
  return (
    <>
      <button
        type="button"
        className="select"
        data-active={isOn}
        title={title}
        disabled={!live || isOff}
        popoverTarget="simulate"
      >
        Simulate
      </button>
      <div id="simulate" popover="auto" role="dialog" aria-label="Simulate">
        <fieldset>
          <legend>From now on, and after each reload</legend>
          <Option kind="out-of-memory" input={{ label: 'The least size that fails', initial: '4MB' }}>
            Out of memory for buffers and textures from
          </Option>
          <Option kind="internal" input={{ label: 'The pipeline’s label', initial: '', placeholder: 'the next one' }}>
            Internal error for the pipeline labelled
          </Option>
          <Option kind="device-lost" input={{ label: 'The time until the device is lost', initial: '5s' }}>
            Device lost after
          </Option>
          <Option kind="no-adapter">No adapter</Option>
          <Option kind="minimum">Minimum device: default limits, no optional features</Option>
        </fieldset>
        <Button disabled={!hasDevice} onClick={() => sendCommand({ type: 'lose-devices' })}>
          Lose the device now
        </Button>
      </div>
    </>
  );
}
