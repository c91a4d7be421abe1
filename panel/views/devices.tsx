import type { ReactNode } from 'react';
import { describeAdapter } from '../../src/report/markdown';
import type { Device } from '../../src/report/types';
import { EntryList } from '../lists/EntryList';
import { NoDevice } from '../lists/NoProblems';
import { DeviceRow } from '../lists/rows';
import { useLookup } from '../stores/log';
import type { View } from './view';

const textOf = ({ label, name, adapter, features }: Device): string[] => [
  label || name,
  describeAdapter(adapter),
  ...features,
];

function DevicesList(): ReactNode {
  const lookup = useLookup();
  return (
    <EntryList
      label="Devices"
      type="device"
      entries={lookup.report.devices}
      textOf={textOf}
      render={(device) => <DeviceRow device={device} source={lookup.source(device.source)} />}
      empty={<NoDevice />}
    />
  );
}

export const devices: View = { title: 'Devices', position: 50, lists: ['device'], List: DevicesList };
