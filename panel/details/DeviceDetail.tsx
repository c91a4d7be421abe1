import type { ReactNode } from 'react';
import type { Device } from '../../src/report/types';
import { Icon } from '../components/Icon';
import { LocationLink } from '../components/links';
import { line } from '../components/Text';
import { deviceName, formatNumber, sourceName } from '../model/text';
import { useCatalog } from '../stores/log';
import { Facts, Pane, Section } from './parts';

export function DeviceDetail({ device }: { device: Device }): ReactNode {
  const source = useCatalog().source(device.source);
  const { id, adapter, features, limits, created, lost } = device;
  const limitRows = Object.entries(limits).sort(([a], [b]) => a.localeCompare(b));
  return (
    <Pane icon={<Icon name="device" />} title={deviceName(device)} aside={<LocationLink location={created} of={id} />}>
      <Facts
        rows={[
          ['State', lost ? line(`Lost (${lost.reason})${lost.message && `: ${lost.message}`}`, 1_000) : 'Not lost'],
          ['In', source && line(sourceName(source))],
          ['Browser', source && line(source.userAgent)],
        ]}
      />
      <Section title="Adapter">
        <Facts
          rows={[
            ['Vendor', line(adapter.vendor) || 'not named by the browser'],
            ['Architecture', line(adapter.architecture)],
            ['Device', line(adapter.device)],
            ['Description', line(adapter.description)],
            ['Fallback adapter', adapter.isFallbackAdapter ? 'yes' : 'no'],
          ]}
        />
      </Section>
      <Section title="Features">
        <code>{features.map((feature) => line(feature, 80)).join(', ') || 'none'}</code>
      </Section>
      <Section title="Limits">
        <div className="limits">
          <Facts rows={limitRows.map(([name, limit]) => [line(name, 80), formatNumber(limit)])} />
        </div>
      </Section>
    </Pane>
  );
}
