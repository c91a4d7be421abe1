import type { ReactNode } from 'react';
import { describeAdapter } from '../../src/report/markdown';
import type { Device } from '../../src/report/types';
import { useCatalog } from '../stores/log';
import { EntryList } from './EntryList';
import { NoDevice } from './NoProblems';
import { DeviceRow } from './rows';

const textOf = ({ label, name, adapter, features }: Device): string[] => [
  label || name,
  describeAdapter(adapter),
  ...features,
];

export function DevicesView(): ReactNode {
  const catalog = useCatalog();
  return (
    <EntryList
      label="Devices"
      type="device"
      entries={catalog.report.devices}
      textOf={textOf}
      render={(device) => <DeviceRow device={device} source={catalog.source(device.source)} />}
      empty={<NoDevice />}
    />
  );
}
