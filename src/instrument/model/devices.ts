import { Object, Set, String, WeakRef } from '../platform/builtins';
import { fenced } from '../platform/faults';
import { interfaceOf, prototypeOf } from '../platform/realm';
import type { Call } from './call';
import { capabilitiesOf, TrackedDevice, type Capabilities } from './device';
import { failureOf, type Failure } from './failure';
import type { Frames } from './frames';
import { lookUp, type Tracked } from './objects';

export interface DeviceListener {
  onNew(device: TrackedDevice): void;
  onLost(device: TrackedDevice, loss: Failure): void;
}

/** The page's devices. They are held weakly, so that one which the page drops can be collected. */
export class Devices {
  private readonly known = new Set<WeakRef<TrackedDevice>>();

  constructor(
    private readonly frames: Frames,
    private readonly listener: DeviceListener,
  ) {}

  /** For a device that `request` has just got from `adapter`. */
  add(native: GPUDevice, request: Call, adapter: GPUAdapter): TrackedDevice {
    return this.start(native, request, capabilitiesOf(adapter));
  }

  /** Undefined when `value` is no device. A device that is older than the recorder is tracked from now on. */
  identify(value: unknown): TrackedDevice | undefined {
    const device = lookUp(value)?.device;
    if (device) return device;
    const isDevice = interfaceOf(value) === 'GPUDevice' && value !== prototypeOf('GPUDevice');
    return isDevice ? this.start(value as GPUDevice, null, null) : undefined;
  }

  /** Those that have not been collected, lost ones included. */
  all(): TrackedDevice[] {
    for (const ref of this.known) if (!ref.deref()) this.known.delete(ref);
    return [...this.known].map((ref) => ref.deref()!);
  }

  /**
   * The device that an object belongs to. For an object older than the recording, it is known only while there is just
   * one.
   */
  of(object: Tracked | null | undefined): TrackedDevice | null {
    if (!object) return null;
    if (object.device) return object.device;
    const [only, another] = this.all().filter((device) => !device.loss);
    return another ? null : (only ?? null);
  }

  private start(native: GPUDevice, request: Call | null, offered: Capabilities | null): TrackedDevice {
    const device: TrackedDevice = new TrackedDevice(native, request, offered, this.frames, (info) =>
      fenced('recording the loss of a device', () => this.noteLoss(device, info)),
    );
    this.known.add(new WeakRef(device));
    this.listener.onNew(device);
    return device;
  }

  private noteLoss(device: TrackedDevice, { reason, message }: GPUDeviceLostInfo): void {
    const { simulatedLoss } = device;
    const deliberate = reason === 'destroyed';
    const loss = failureOf('device-lost', message, deliberate ? device.tracked.destroyed : null, device);
    loss.severity = deliberate ? 'info' : 'error';
    loss.details = { reason: String(reason ?? 'unknown'), ...(simulatedLoss && { simulated: true }) };
    if (simulatedLoss) Object.assign(loss, { time: simulatedLoss.time, notes: simulatedLoss.notes });
    device.loss = loss;
    this.listener.onLost(device, loss);
  }
}
