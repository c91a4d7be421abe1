import { LIMITS } from '../report/limits';
import type { AdapterInfo, Device, ErrorFilter } from '../report/types';
import type { Call } from './calls/call';
import { locationOf } from './calls/trace';
import type { KnownFailure } from './encoders/known-failures';
import { noticeUnguarded, type PageScope } from './error-scopes';
import { failureOf, type Failure } from './explain/failure';
import { fenced } from './fence';
import { nativesOf } from './natives';
import { cleanLabel, lookUp, track, type Tracked } from './objects';
import { inOrder } from './pending';
import { clip, nameOf } from './record/describe';
import { file } from './record/problems';
import { store } from './record/store';
import { config } from './settings';
import { Verdicts } from './verdicts';
import type { AcceptedGroup } from './wrappers/bind-group';

export interface Capabilities {
  features: string[];
  limits: Record<string, number>;
}

function capabilitiesOf({ features, limits }: GPUAdapter | GPUDevice): Capabilities {
  const values: Record<string, number> = {};
  // The limits are getters on the prototype, which only for-in lists.
  for (const name in limits) {
    const value = limits[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') values[name] = value;
  }
  return { features: [...features].sort(), limits: values };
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

const known = new Set<WeakRef<DeviceState>>();

export class DeviceState {
  readonly tracked: Tracked;
  readonly queue: GPUQueue;
  readonly granted: Capabilities;
  /** Null when the record is full. */
  readonly entry: Device | null;
  readonly id: string | null;
  /** Settles once the loss is on record. */
  readonly lost: Promise<void>;
  loss: Failure | null = null;

  /** The page's innermost open scope, and its latest pop. */
  top: PageScope | null = null;
  lastPop: Call | null = null;
  readonly verdicts = new Verdicts();

  knownFailures: KnownFailure[] = [];
  readonly acceptedGroups = new Map<number, AcceptedGroup>();

  /** The browser's own methods. Bound, they add no frame to the stack that Firefox records for each promise. */
  readonly push: (filter: ErrorFilter) => void;
  readonly pop: () => Promise<GPUError | null>;

  constructor(
    readonly device: GPUDevice,
    request: Call | null,
    /** What its adapter could have given. */
    readonly offered: Capabilities | null,
  ) {
    const { pushErrorScope, popErrorScope } = nativesOf('GPUDevice');
    this.push = pushErrorScope!.bind(device);
    this.pop = popErrorScope!.bind(device) as DeviceState['pop'];
    this.tracked = track(device, 'GPUDevice', this);
    this.tracked.created = request;
    this.tracked.label = cleanLabel(device.label);
    this.queue = device.queue;
    track(this.queue, 'GPUQueue', this).label = cleanLabel(this.queue.label);
    this.granted = capabilitiesOf(device);
    this.entry = this.register();
    this.id = this.entry?.id ?? null;
    known.add(new WeakRef(this));

    device.addEventListener('uncapturederror', (event) => {
      // Those that we dispatch ourselves, and any that the page makes up, are not trusted.
      if (event.isTrusted) fenced(() => noticeUnguarded(this, event.error, null));
    });
    this.lost = device.lost.then(async (info) => {
      // The problems of earlier calls come first.
      await this.verdicts.settled();
      fenced(() => this.noteLoss(info));
    });
  }

  /** Runs calls of our own so that no error of theirs reaches the page, and gives the first validation error. */
  privately(work: () => void): Promise<GPUError | null> {
    for (const filter of ['internal', 'out-of-memory', 'validation'] as const) this.push(filter);
    const pop = (): Promise<GPUError | null> => this.pop().catch(() => null);
    let verdict: Promise<GPUError | null>;
    try {
      work();
    } finally {
      verdict = pop();
      void pop();
      void pop();
    }
    return verdict;
  }

  private register(): Device | null {
    if (!store().hasRoom('devices')) return null;
    const entry: Device = {
      id: store().id('d'),
      source: store().source.id,
      label: this.tracked.label,
      name: nameOf(this.tracked),
      adapter: adapterInfoOf(this.device.adapterInfo),
      ...this.granted,
      created: locationOf(this.tracked.created?.trace),
      lost: null,
    };
    store().put('devices', entry);
    return entry;
  }

  private noteLoss({ reason, message }: GPUDeviceLostInfo): void {
    const deliberate = reason === 'destroyed';
    const failure = failureOf('device-lost', message, deliberate ? this.tracked.destroyed : null, this);
    failure.severity = deliberate ? 'info' : 'error';
    failure.details = { reason: String(reason ?? 'unknown') };
    this.loss = failure;
    if (this.entry) {
      this.entry.lost = { reason: failure.details.reason!, message: clip(message, LIMITS.message) };
      store().put('devices', this.entry);
    }

    inOrder(() => void file(failure));
  }
}

export function addDevice(device: GPUDevice, request: Call, adapter: GPUAdapter): DeviceState {
  if (config.settings.mode === 'idle') store().source.startedLate = true;
  return new DeviceState(device, request, capabilitiesOf(adapter));
}

/** Also takes on a device that is older than the recorder. Undefined when `value` is no device. */
export function deviceStateOf(value: unknown): DeviceState | undefined {
  const state = lookUp(value)?.device;
  if (state || !(value instanceof GPUDevice)) return state ?? undefined;
  store().source.startedLate = true;
  return new DeviceState(value, null, null);
}

export function liveDevices(): DeviceState[] {
  for (const ref of known) if (!ref.deref()) known.delete(ref);
  return [...known].map((ref) => ref.deref()!);
}

/** The device of an object older than the recording is known only while there is just one. */
export function deviceOf(object: Tracked | null | undefined): DeviceState | null {
  if (!object) return null;
  if (object.device) return object.device;
  const [only, another] = liveDevices().filter((state) => !state.loss);
  return another ? null : (only ?? null);
}
