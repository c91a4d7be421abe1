import type { Device, Location } from '../report/types';

/** The report's entry for the device with this number. Its watcher's log fills in the source. */
export function describeDevice(native: GPUDevice, number: number, created: Location | null): Device {
  const info: Partial<GPUAdapterInfo> = native.adapterInfo ?? {};
  const { vendor = '', architecture = '', device = '', description = '', isFallbackAdapter = false } = info;
  const limits: Record<string, number> = {};
  // The limits are getters on the prototype, which only for-in lists.
  for (const name in native.limits) {
    const value = native.limits[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') limits[name] = value;
  }
  return {
    id: `d${number}`,
    source: '',
    label: native.label,
    name: `Device #${number}`,
    adapter: { vendor, architecture, device, description, isFallbackAdapter },
    features: [...native.features].sort(),
    limits,
    created,
    lost: null,
  };
}
