/** No adapter, and an adapter with nothing but what every one has. */
import type { Call } from '../model/call';
import { Array, Error, Map, Number, Object, Reflect, Symbol, TypeError, WeakMap } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { callNative } from '../platform/natives';
import { deferred, rejectOffStack } from '../platform/promises';
import { isObject, webgpuGlobal, type AnyFunction } from '../platform/realm';
import type { Reactions } from './reactions';
import { SIMULATED, type Switches } from './switches';

type Offer = Pick<GPUAdapter, 'features' | 'limits'>;
type Limits = Record<string, number | undefined>;

/** A device that asks for nothing has the default limits and no optional feature, so the browser itself supplies these. */
async function leastOffer(options: GPURequestAdapterOptions): Promise<Offer> {
  const adapter = await (callNative('GPU', 'requestAdapter', globalThis.navigator.gpu, [options]) as Promise<unknown>);
  const device = await (callNative('GPUAdapter', 'requestDevice', adapter) as Promise<GPUDevice>);
  const { features, limits } = device;
  callNative('GPUDevice', 'destroy', device);
  return { features, limits };
}

const realOffer = (adapter: object, key: keyof Offer): unknown =>
  Reflect.get(Object.getPrototypeOf(adapter) as object, key, adapter);

/** Alignments are better when smaller, and all other limits when larger. */
function exceeds(name: string, value: unknown, limits: unknown): boolean {
  const supported = (limits as Limits)[name];
  if (supported === undefined || value === undefined) return false;
  return name.startsWith('min') ? Number(value) < supported : Number(value) > supported;
}

/** Reads a descriptor's getters and iterators once, so that we and the browser can both look at it. */
function readOnce({ label, defaultQueue, requiredFeatures, requiredLimits }: GPUDeviceDescriptor): GPUDeviceDescriptor {
  return {
    label,
    defaultQueue,
    requiredFeatures:
      isObject(requiredFeatures) && Symbol.iterator in requiredFeatures ? [...requiredFeatures] : requiredFeatures,
    requiredLimits: isObject(requiredLimits) ? { ...requiredLimits } : requiredLimits,
  };
}

/** The rejection that the specification gives a request for more than `offer` has. */
function refusalOf({ requiredFeatures, requiredLimits }: GPUDeviceDescriptor, offer: Offer): Error | null {
  const features = Array.isArray(requiredFeatures) ? (requiredFeatures as string[]) : [];
  const feature = features.find((name) => !offer.features.has(name));
  if (feature !== undefined) return new TypeError(`The adapter does not have the feature '${feature}'. ${SIMULATED}`);
  const limit = Object.entries(requiredLimits ?? {}).find(([name, value]) => exceeds(name, value, offer.limits));
  if (!limit) return null;
  const [name, value] = limit;
  const supported = (offer.limits as unknown as Limits)[name];
  const message = `The adapter's ${name} is ${supported}, and ${value} was required. ${SIMULATED}`;
  return new (webgpuGlobal<typeof DOMException>('DOMException')!)(message, 'OperationError');
}

export class Adapters {
  /** By feature level. */
  private readonly leastOffers = new Map<unknown, Promise<Offer | undefined>>();
  private readonly reduced = new WeakMap<object, Offer>();

  constructor(
    private readonly switches: Switches,
    private readonly reactions: Reactions,
  ) {}

  /** What the page is to get from `call` of requestAdapter. The switches are read late, since they may be on their way. */
  async answer(call: Call, real: Promise<unknown>): Promise<unknown> {
    const adapter = await real;
    if (!isObject(adapter)) return adapter;
    const withheld = this.switches.all('no-adapter');
    if (withheld.length > 0) {
      this.switches.noteHit(withheld);
      this.reactions.mark(call);
      return null;
    }
    if (this.switches.all('minimum').length > 0) await this.reduce(adapter, call);
    return adapter;
  }

  /** The browser's requestDevice, or for a reduced adapter one that first refuses what that adapter lacks. */
  requestDeviceOf(adapter: unknown, original: AnyFunction): AnyFunction {
    const offer = isObject(adapter) && this.offerOf(adapter);
    if (!offer) return original;
    return (...args) => {
      const rejected = deferred<never>();
      try {
        const descriptor = isObject(args[0]) ? readOnce(args[0]) : null;
        const real = { features: realOffer(adapter, 'features'), limits: realOffer(adapter, 'limits') } as Offer;
        // What the real adapter lacks too is left for the browser to refuse.
        const refusal = descriptor && !refusalOf(descriptor, real) && refusalOf(descriptor, offer);
        if (!refusal) return original.apply(adapter, descriptor ? [descriptor] : args);
        rejectOffStack(rejected, this.reactions.mark(refusal));
      } catch (error) {
        // A getter of the page's has thrown.
        rejectOffStack(rejected, error);
      }
      return rejected.promise;
    };
  }

  private offerOf(adapter: object): Offer | undefined {
    return this.switches.all('minimum').length > 0 ? this.reduced.get(adapter) : undefined;
  }

  private async reduce(adapter: object, call: Call): Promise<void> {
    const options = (isObject(call.args[0]) ? call.args[0] : {}) as GPURequestAdapterOptions;
    const { featureLevel, powerPreference, forceFallbackAdapter } = options;
    const ask = (): Promise<Offer> => leastOffer({ featureLevel, powerPreference, forceFallbackAdapter });
    if (!this.leastOffers.has(featureLevel))
      this.leastOffers.set(featureLevel, fencedAsync('simulating a minimum adapter', ask));
    const offer = await this.leastOffers.get(featureLevel);
    if (!offer) return void this.leastOffers.delete(featureLevel);
    this.reduced.set(adapter, offer);
    for (const key of ['features', 'limits'] as const) {
      const get = (): unknown => this.offerOf(adapter)?.[key] ?? realOffer(adapter, key);
      Object.defineProperty(adapter, key, { get, configurable: true });
    }
    this.switches.noteHit(this.switches.all('minimum'));
  }
}
