import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { describeAdapter } from '../../src/report/markdown';
import type { Device } from '../../src/report/types';
import { NothingMatches } from '../components/Empty';
import { OffState, useOffReason } from '../components/RecordingOff';
import { NoDevice } from '../lists/NoProblems';
import { DeviceRow } from '../lists/rows';
import { Tree } from '../lists/Tree';
import { DeviceOrder } from '../model/device-order';
import { textMatcher, type Filters } from '../model/filter';
import type { ReportLookup } from '../model/lookup';
import { keyOf } from '../model/subject';
import { plural } from '../model/text';
import { leaf, type TreeNode } from '../model/tree';
import { useLookup } from '../stores/log';
import { useUi } from '../stores/ui';
import type { View } from './view';

/** A device, or the row under which this many destroyed ones are collapsed. */
type Item = Device | { destroyed: number };

const textOf = ({ label, name, adapter, features }: Device): string =>
  [label || name, describeAdapter(adapter), ...features].join('\n').toLowerCase();

function deviceTree(lookup: ReportLookup, { text, device: chosen }: Filters): TreeNode<Item>[] {
  const order = new DeviceOrder(lookup);
  const matches = textMatcher(text);
  const shown = order
    .sort(lookup.report.devices, (device) => [device, device.source])
    .filter((device) => (!chosen || device.id === chosen) && matches(textOf(device)));
  const nodesOf = (devices: Device[]): TreeNode<Item>[] =>
    devices.map((device) => leaf(keyOf('device', device.id), device));
  const current = shown.filter(({ source }) => !lookup.earlier.has(source));
  const replaced = nodesOf(current.filter((device) => order.isReplaced(device)));
  if (replaced.length === 0 || text || chosen) return nodesOf(shown);
  return [
    ...nodesOf(current.filter((device) => !order.isReplaced(device))),
    { key: 'destroyed devices', item: { destroyed: replaced.length }, children: replaced, startsOpen: false },
    ...nodesOf(shown.slice(current.length)),
  ];
}

function DevicesList(): ReactNode {
  const lookup = useLookup();
  const filters = useDeferredValue(useUi((state) => state.filters));
  const nodes = useMemo(() => deviceTree(lookup, filters), [lookup, filters]);
  const off = useOffReason();
  const none = off ? <OffState reason={off} /> : <NoDevice />;
  return (
    <Tree
      label="Devices"
      nodes={nodes}
      render={(item) => (
        <div className="entry">
          {'destroyed' in item ? (
            <span className="name">{plural(item.destroyed, 'destroyed device')}</span>
          ) : (
            <DeviceRow device={item} source={lookup.source(item.source)} />
          )}
        </div>
      )}
      subjectOf={(item) => ('destroyed' in item ? null : { type: 'device', id: item.id })}
      empty={lookup.report.devices.length > 0 ? <NothingMatches /> : none}
    />
  );
}

export const devices: View = { title: 'Devices', position: 50, lists: ['device'], List: DevicesList };
