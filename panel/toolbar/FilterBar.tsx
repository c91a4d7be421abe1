import type { ReactNode } from 'react';
import type { ProblemKind } from '../../src/report/types';
import { Select } from '../components/controls';
import type { Filters } from '../model/filter';
import { deviceName, KIND_NAMES, oneLine, sourceName } from '../model/text';
import { listsProblems } from '../model/view';
import { useLookup } from '../stores/log';
import { setFilters, useUi } from '../stores/ui';

const SEVERITIES: [Filters['severity'], string][] = [
  ['', 'All levels'],
  ['error', 'Errors'],
  ['warning', 'Warnings'],
  ['info', 'Info'],
];

const KINDS: [Filters['kind'], string][] = [
  ['', 'All kinds'],
  ...(Object.entries(KIND_NAMES) as [ProblemKind, string][]),
];

const CAPTURES: [Filters['capture'], string][] = [
  ['', 'Caught or not'],
  ['caught', 'Caught by a scope'],
  ['uncaptured', 'Uncaptured'],
];

const MAX_DEVICES = 500;

function DeviceFilter(): ReactNode {
  const lookup = useLookup();
  const chosen = useUi(({ filters }) => filters.device);
  const options = lookup.report.devices.slice(-MAX_DEVICES).map((device): [string, string] => {
    const source = lookup.report.sources.length > 1 ? lookup.source(device.source) : undefined;
    const earlier = lookup.earlier.has(device.source) ? ' (earlier)' : '';
    return [device.id, oneLine(`${deviceName(device)}${earlier}${source ? `, ${sourceName(source)}` : ''}`, 90)];
  });
  if (chosen && !options.some(([id]) => id === chosen)) options.push([chosen, 'A device that is gone']);
  return (
    <Select
      label="Device"
      value={chosen}
      options={[['', 'All devices'], ...options]}
      onChange={(device) => setFilters({ device })}
    />
  );
}

export function FilterBar(): ReactNode {
  const { text, severity, kind, capture } = useUi((state) => state.filters);
  const ofProblems = useUi(({ view }) => listsProblems(view));
  return (
    <div className="group filters" role="search">
      <input
        id="filter"
        type="search"
        aria-label="Filter"
        placeholder="Filter"
        title={'Words in messages, labels, debug groups and files. Use "a phrase" and -without.'}
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={(event) => setFilters({ text: event.target.value })}
      />
      {ofProblems && (
        <>
          <Select
            label="Severity"
            value={severity}
            options={SEVERITIES}
            onChange={(to) => setFilters({ severity: to })}
          />
          <Select label="Kind" value={kind} options={KINDS} onChange={(to) => setFilters({ kind: to })} />
          <Select label="Caught" value={capture} options={CAPTURES} onChange={(to) => setFilters({ capture: to })} />
        </>
      )}
      <DeviceFilter />
    </div>
  );
}
