import type { ReactNode } from 'react';
import type { Device } from '../../src/report/types';
import { Icon } from '../components/Icon';
import { LocationLink } from '../components/links';
import { deviceName, formatNumber, oneLine, sourceName } from '../model/text';
import { useLookup } from '../stores/log';
import { Facts, Pane, Section } from './parts';

export function DeviceDetail({ device }: { device: Device }): ReactNode {
  const source = useLookup().source(device.source);
  const { id, adapter, features, limits, created, lost } = device;
  const limitRows = Object.entries(limits).sort(([a], [b]) => a.localeCompare(b));
  return (
    <Pane icon={<Icon name="device" />} title={deviceName(device)} aside={<LocationLink location={created} of={id} />}>
      <Facts
        rows={[
          ['State', lost ? oneLine(`Lost (${lost.reason})${lost.message && `: ${lost.message}`}`, 1_000) : 'Not lost'],
          ['In', source && oneLine(sourceName(source))],
          ['Browser', source && oneLine(source.userAgent)],
        ]}
      />
      <Section title="Adapter">
        <Facts
          rows={[
            ['Vendor', oneLine(adapter.vendor) || 'not named by the browser'],
            ['Architecture', oneLine(adapter.architecture)],
            ['Device', oneLine(adapter.device)],
            ['Description', oneLine(adapter.description)],
            ['Fallback adapter', adapter.isFallbackAdapter ? 'yes' : 'no'],
          ]}
        />
      </Section>
      <Section title="Features">
        <code>{features.map((feature) => oneLine(feature, 80)).join(', ') || 'none'}</code>
      </Section>
      <Section title="Limits">
        <div className="limits">
          <Facts rows={limitRows.map(([name, limit]) => [oneLine(name, 80), formatNumber(limit)])} />
        </div>
      </Section>
    </Pane>
  );
}
