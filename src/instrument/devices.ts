import { LIMITS } from '../report/limits';
import type { AdapterInfo, Device } from '../report/types';
import type { Call } from './calls/call';
import { locationOf } from './calls/trace';
import type { KnownFailure } from './diagnose/known-failures';
import { LateQuestions } from './diagnose/late-questions';
import { hearUncaptured, type PageScope } from './error-scopes';
import { failureOf, type Failure } from './explain/failure';
import { cleanLabel, lookUp, track, type Tracked } from './objects';
import { inOrder } from './pending';
import { Map, Set, String, WeakRef } from './platform/builtins';
import { fenced } from './platform/faults';
import { allSettled } from './platform/promises';
import { interfaceOf, prototypeOf } from './platform/realm';
import { PrivateScopes } from './private-scopes';
import { file } from './problems/file';
import { clip, nameOf } from './record/describe';
import { store } from './record/store';
import { Replies } from './replies';
import { config } from './settings';
import { UncapturedEvents } from './uncaptured';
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

export class DeviceState extends PrivateScopes {
  readonly tracked: Tracked;
  readonly queue: GPUQueue;
  readonly granted: Capabilities;
  /** Null when the record is full. */
  readonly entry: Device | null;
  readonly id: string | null;
  /** Settles once the loss is on record. */
  readonly lost: Promise<void>;
  lossHeard = false;
  loss: Failure | null = null;
  /** What the page gets for `device.lost`. */
  lostForPage: Promise<GPUDeviceLostInfo> | null = null;
  hasCanvas = false;

  /** The page's innermost open scope, and its latest pop. */
  top: PageScope | null = null;
  lastPop: Call | null = null;
  /** When the browser last gave the page an error by itself. */
  lastUnguarded = 0;

  readonly replies: Replies = new Replies((time) => this.verdicts.owes(time));
  readonly verdicts: Verdicts = new Verdicts(() => this.replies.release());
  readonly events: UncapturedEvents;
  /** Light mode's, for which the page never waits. */
  readonly lateQuestions = new LateQuestions(this);
  readonly lateVerdicts = new Verdicts();

  knownFailures: KnownFailure[] = [];
  readonly acceptedGroups = new Map<number, AcceptedGroup>();

  constructor(
    device: GPUDevice,
    request: Call | null,
    /** What its adapter could have given. */
    readonly offered: Capabilities | null,
  ) {
    super(device);
    // Before the device is tracked, so that this is the browser's own promise.
    this.lost = this.awaitLoss(device.lost);
    this.events = new UncapturedEvents(device, this.replies);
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
      if (event.isTrusted) fenced('recording an uncaptured error', () => hearUncaptured(this, event));
    });
  }

  /** It has been destroyed or lost, and answers no more questions. */
  get gone(): boolean {
    return this.lossHeard || this.tracked.destroyed !== null;
  }

  /** Resolves once the verdicts on all calls so far have been settled. */
  async judged(): Promise<void> {
    await allSettled([this.verdicts.settled(), this.lateVerdicts.settled()]);
  }

  private async awaitLoss(lost: Promise<GPUDeviceLostInfo>): Promise<void> {
    const info = await lost;
    this.lossHeard = true;
    // The problems of earlier calls come first.
    await this.judged();
    fenced('recording the loss of a device', () => this.noteLoss(info));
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

    inOrder(() => file(failure));
  }
}

export function addDevice(device: GPUDevice, request: Call, adapter: GPUAdapter): DeviceState {
  if (config.settings.mode === 'idle') store().source.startedLate = true;
  return new DeviceState(device, request, capabilitiesOf(adapter));
}

/** Also takes on a device that is older than the recorder. Undefined when `value` is no device. */
export function deviceStateOf(value: unknown): DeviceState | undefined {
  const state = lookUp(value)?.device;
  if (state || interfaceOf(value) !== 'GPUDevice' || value === prototypeOf('GPUDevice')) return state ?? undefined;
  store().source.startedLate = true;
  return new DeviceState(value as GPUDevice, null, null);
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
