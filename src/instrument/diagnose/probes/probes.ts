import type { Call } from '../../model/call';
import type { TrackedDevice } from '../../model/device';
import type { Tracked } from '../../model/objects';
import { Map, OffscreenCanvas } from '../../platform/builtins';
import type { Clock } from '../../platform/clock';
import { unlessCannotAsk } from '../../platform/natives';
import { perObject } from '../../platform/per-object';
import { RateLimiter } from '../../platform/rate-limiter';
import { isWorthProbing, probeObject } from './object-probes';
import { Probe, type SubmitProbe } from './probe';
import { loadAndStore } from './texture-probes';

const MADE_EACH_FRAME = ['createBindGroup', 'createView'];

/** Null where probing does not work. */
function tryProbe(device: TrackedDevice): Probe | null {
  if (!OffscreenCanvas) return null;
  try {
    const probe = new Probe(device);
    // Twice, since a browser that resists fingerprinting gives a made-up pixel, which may be right once by chance.
    return probe.works() && probe.works() ? probe : null;
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  }
}

/** Tells, before a call returns, whether the browser accepts it. Where it cannot tell, pauses come after the call. */
export class Probes {
  private readonly probeOf = perObject(tryProbe);
  /**
   * By method. A probe takes a millisecond or two, so past the limit a method's errors are left to the probe at submit.
   */
  private readonly limiters = new Map<string, RateLimiter>();

  constructor(private readonly clock: Clock) {}

  /**
   * Whether the `object` that `call` has just made is valid; undefined when that cannot be told now. `insist` ignores
   * the limit.
   */
  isValid(device: TrackedDevice, call: Call, object: unknown, insist: boolean): boolean | undefined {
    if (!isWorthProbing(call) || !(insist || this.takeToken(call.method.key)) || device.gone) return undefined;
    const probe = this.probeOf(device);
    return probe ? probeObject(probe, device, call, object) : undefined;
  }

  /** Whether a canvas texture has expired; undefined when that cannot be told, and for any other texture. */
  hasExpired({ canvasDescriptor, device, ref }: Tracked): boolean | undefined {
    if (!canvasDescriptor || !device || device.gone || !ref) return undefined;
    // A canvas keeps its present texture alive.
    const texture = ref.deref() as GPUTexture | undefined;
    if (!texture) return true;
    const use = loadAndStore(texture);
    const accepted = use && this.probeOf(device)?.ask(use);
    return accepted === undefined ? undefined : !accepted;
  }

  forSubmit(device: TrackedDevice): SubmitProbe | undefined {
    return device.gone ? undefined : this.probeOf(device)?.forSubmit();
  }

  private takeToken(key: string): boolean {
    const burst = MADE_EACH_FRAME.includes(key) ? 250 : 2_000;
    if (!this.limiters.has(key)) this.limiters.set(key, new RateLimiter(burst, 30, this.clock.now));
    return this.limiters.get(key)!.take();
  }
}
