import type { Note } from '../../report/types';
import { nextTask } from '../platform/clock';
import { fenced } from '../platform/faults';
import { allSettled } from '../platform/promises';
import type { Call } from './call';
import type { Failure } from './failure';
import type { Frames } from './frames';
import { cleanLabel, track, type Tracked } from './objects';
import type { PageScope } from './page-scope';
import type { Pattern } from './pattern';
import { PrivateScopes } from './private-scopes';
import { Verdicts } from './verdicts';

export interface Capabilities {
  features: string[];
  limits: Record<string, number>;
}

export function capabilitiesOf({ features, limits }: GPUAdapter | GPUDevice): Capabilities {
  const values: Record<string, number> = {};
  // The limits are getters on the prototype, which only for-in lists.
  for (const name in limits) {
    const value = limits[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') values[name] = value;
  }
  return { features: [...features].sort(), limits: values };
}

/** What we know about one of the page's devices. */
export class TrackedDevice extends PrivateScopes {
  readonly tracked: Tracked;
  readonly queue: GPUQueue;
  readonly granted: Capabilities;

  /**
   * The browser has told us that the device is lost. `loss` is set a little later, after the verdicts on earlier calls.
   */
  lossHeard = false;
  loss: Failure | null = null;
  /** Resolves once `loss` is set. */
  readonly lost: Promise<void>;
  /** Set when we destroy it to simulate a loss. `rewrite` changes what `lost` gives the page. */
  simulatedLoss: { time: number; notes: Note[]; rewrite(info: GPUDeviceLostInfo): void } | null = null;
  /** A canvas has been configured with it. */
  hasCanvas = false;

  /** The page's innermost open error scope, and its latest popErrorScope. */
  innermostScope: PageScope | null = null;
  lastPop: Call | null = null;
  /** When the browser last gave the page an error directly, for a call that had no scope of ours. */
  lastUnguardedError = 0;

  /** By method id, then by the low half of the hash. `patterns/` owns this; it is here because many calls read it. */
  readonly patterns: Map<number, Pattern>[] = [];
  /** See `patterns/freed-memory.ts`. */
  freedBytes = 0;

  readonly verdicts = new Verdicts();
  /** The verdicts of light mode, which asks about a call some time after it. The page never waits for these. */
  readonly lateVerdicts = new Verdicts();

  constructor(
    native: GPUDevice,
    request: Call | null,
    /** What its adapter could have given. Null for a device older than the recorder. */
    readonly offered: Capabilities | null,
    readonly frames: Frames,
    onLost: (info: GPUDeviceLostInfo) => void,
  ) {
    super(native);
    // Read before the device is tracked. After that, our wrapper of `lost` gives a promise of its own.
    this.lost = this.awaitLoss(native.lost, onLost);
    this.tracked = track(native, 'GPUDevice', this);
    this.tracked.created = request;
    this.tracked.label = cleanLabel(native.label);
    this.queue = native.queue;
    track(this.queue, 'GPUQueue', this).label = cleanLabel(this.queue.label);
    this.granted = capabilitiesOf(native);
  }

  /** It has been destroyed or lost, and answers no more questions. */
  get gone(): boolean {
    return this.lossHeard || this.isDestroyed;
  }

  /** The page or a simulation has destroyed it, so `lost` is certain to resolve. */
  get isDestroyed(): boolean {
    return this.tracked.destroyed !== null || this.simulatedLoss !== null;
  }

  /** Resolves once the verdicts on all calls so far have been settled. */
  async verdictsSettled(): Promise<void> {
    await allSettled([this.verdicts.settled(), this.lateVerdicts.settled()]);
  }

  /** Resolves once the browser has sent its own `uncapturederror` events for all calls so far. */
  async eventsSent(): Promise<null> {
    await this.inPrivateScopes(() => {});
    await nextTask();
    return null;
  }

  private async awaitLoss(lost: Promise<GPUDeviceLostInfo>, onLost: (info: GPUDeviceLostInfo) => void): Promise<void> {
    const info = await lost;
    this.lossHeard = true;
    fenced('simulating the loss of a device', () => this.simulatedLoss?.rewrite(info));
    // The problems of earlier calls come first.
    await this.verdictsSettled();
    onLost(info);
  }
}
