import { clipExactly } from '../../../report/clip';
import { LIMITS } from '../../../report/limits';
import type { AdapterInfo, Device } from '../../../report/types';
import type { TrackedDevice } from '../../model/device';
import type { Failure } from '../../model/failure';
import { cleanLabel, type Tracked } from '../../model/objects';
import { WeakMap } from '../../platform/builtins';
import { locationOf } from '../../platform/trace';
import type { Store } from './store';

/** What the report calls an object, such as `Buffer #12`. */
export function nameOf(object: Tracked): string {
  return `${object.type.replace(/^GPU/, '')} #${object.number}`;
}

function adapterInfoOf(info: Partial<GPUAdapterInfo> = {}): AdapterInfo {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  return {
    vendor: cleanLabel(vendor),
    architecture: cleanLabel(architecture),
    device: cleanLabel(device),
    description: cleanLabel(description),
    isFallbackAdapter: isFallbackAdapter === true,
  };
}

/** Writes devices into the record. */
export class DeviceEntries {
  private readonly entries = new WeakMap<TrackedDevice, Device>();

  constructor(private readonly store: Store) {}

  /** Null for a device that the record had no room for. One that `makeRoom` has taken out is put back. */
  entryOf(device: TrackedDevice | null): Device | null {
    const entry = (device && this.entries.get(device)) ?? null;
    const { devices } = this.store.record;
    if (entry && !devices.has(entry.id) && devices.size < LIMITS.devices) this.store.put('devices', entry);
    return entry;
  }

  /** Takes out all devices, and the shaders of those that are lost. Nothing tells which others the page has dropped. */
  makeRoom(): void {
    const { devices, shaders } = this.store.record;
    for (const { id, device } of shaders.values()) if (devices.get(device ?? '')?.lost) shaders.delete(id);
    devices.clear();
  }

  idOf(device: TrackedDevice | null): string | null {
    return this.entryOf(device)?.id ?? null;
  }

  add(device: TrackedDevice): void {
    const { store } = this;
    if (!store.hasRoom('devices')) return;
    const { tracked } = device;
    const entry: Device = {
      id: store.id('d'),
      source: store.source.id,
      label: tracked.label,
      name: nameOf(tracked),
      adapter: adapterInfoOf(device.native.adapterInfo),
      ...device.granted,
      created: locationOf(tracked.created?.trace),
      lost: null,
    };
    this.entries.set(device, entry);
    store.put('devices', entry);
  }

  noteLoss(device: TrackedDevice, { details, message }: Failure): void {
    const entry = this.entryOf(device);
    if (!entry) return;
    entry.lost = { reason: details.reason!, message: clipExactly(message, LIMITS.message) };
    this.store.put('devices', entry);
  }
}
