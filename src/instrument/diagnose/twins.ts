import type { Call } from '../model/call';
import { DataSlice, mapObjects, Opaque } from '../model/snapshot';
import type { TrackedDevice } from '../model/device';
import { objectsOf, type Command } from '../model/command';
import { callNative, CannotAsk } from '../platform/natives';
import { identify, Tracked } from '../model/objects';
import { Map, Number, Object, OffscreenCanvas } from '../platform/builtins';
import { exceedsLimits, textureBytes } from '../spec/sizes';

/** All the twins for one question take at most this much GPU memory. */
export const MOST_TWIN_BYTES = 256 * 2 ** 20;

/** The types that can be destroyed, and those that can hold such an object. */
const REPLACEABLE = ['GPUBuffer', 'GPUTexture', 'GPUQuerySet', 'GPUTextureView', 'GPUBindGroup', 'GPURenderBundle'];

const NOTHING = (): boolean => false;

type Resource = 'Buffer' | 'Texture' | 'QuerySet';

/**
 * A twin is an object made again from the recorded descriptor of one of the page's. It lets us ask the browser about a
 * state that the original has left, or ask on another device. Validity never depends on contents, so twins stay empty.
 * Make them only inside private scopes, and `destroy` them afterwards.
 */
export class Twins {
  /** The GPU memory that has been asked for. */
  readonly bytes = { Buffer: 0, Texture: 0, QuerySet: 0 };
  private readonly made = new Map<Tracked, object>();
  private readonly owned: [type: string, release: string, object: object][] = [];
  private readonly replaced = new Map<Tracked, boolean>();

  constructor(
    private readonly origin: TrackedDevice,
    /** On the page's own device: which resources to replace. Whatever holds one is replaced with it. */
    private readonly outdated: (resource: Tracked) => boolean = NOTHING,
    /** On any other device, all the objects of `origin` are replaced. */
    readonly device: GPUDevice = origin.native,
  ) {}

  /** What to pass to the browser in place of a recorded argument: the object itself, or its twin if it needs one. */
  swap = (value: object): object => {
    if (value instanceof DataSlice) return value;
    if (value instanceof Opaque) throw new CannotAsk(`${value.text} was not kept.`);
    if (value instanceof Tracked) return this.resolve(value);
    const tracked = identify(value);
    return tracked && this.needsTwin(tracked) ? this.resolve(tracked) : value;
  };

  /** A real GPU object for a `Tracked`: the original if it is still alive and needs no twin, and otherwise its twin. */
  resolve(tracked: Tracked): object {
    if (tracked === this.origin.tracked) return this.device;
    const original = this.needsTwin(tracked) ? undefined : tracked.ref?.deref();
    if (original) return original;
    if (!this.made.has(tracked)) this.made.set(tracked, this.remake(tracked));
    return this.made.get(tracked)!;
  }

  /** Makes the objects that `call` needs, and gives the function that makes the call itself. */
  prepare({ method, target, args, result }: Call): () => unknown {
    if (result?.canvasDescriptor) return () => this.create('Texture', result.canvasDescriptor!);
    if (!target) throw new CannotAsk('It is not known what the call was made on.');
    const self = this.resolve(target);
    const values = mapObjects(args, this.swap) as unknown[];
    const resource = /^create(Buffer|Texture|QuerySet)$/.exec(method.key)?.[1] as Resource | undefined;
    return () =>
      resource ? this.create(resource, values[0] as object) : callNative(method.owner, method.key, self, values);
  }

  /** A resource that is destroyed with the twins. */
  create<T extends object>(type: Resource, descriptor: object): T {
    this.bytes[type] += this.bytesOf(type, descriptor ?? {});
    if (this.bytes.Buffer + this.bytes.Texture > MOST_TWIN_BYTES) throw new CannotAsk('The twins would be too large.');
    const resource = callNative('GPUDevice', `create${type}`, this.device, [descriptor]) as T;
    this.owned.push([`GPU${type}`, 'destroy', resource]);
    return resource;
  }

  /** Encodes commands on a new encoder like theirs. Gives the function that calls a method of it or of a pass. */
  encode(encoder: Tracked, commands: Command[]): (target: Tracked, key: string, args?: unknown[]) => unknown {
    const { method, args } = encoder.created!;
    const descriptor = { ...(args[0] as object), label: encoder.label };
    const scratch = new Map([[encoder, callNative('GPUDevice', method.key, this.device, [descriptor])]]);
    const run = (target: Tracked, key: string, values: unknown[] = []): unknown =>
      callNative(target.type, key, scratch.get(target), values);
    // A bundle's log no longer holds the real objects, so they must be looked up even when none needs a twin.
    const asLogged = this.outdated === NOTHING && encoder.type !== 'GPURenderBundleEncoder';
    for (const { target, method, args, result } of commands) {
      const values = asLogged ? args : (mapObjects(args, this.swap) as unknown[]);
      const made = run(target, method.key, DataSlice.unpack(values));
      if (result) scratch.set(result, made);
    }
    return run;
  }

  /** Destroys the twins whose originals were gone by `time`. Whatever holds them must have been made already. */
  destroyGoneBy(time: number): void {
    for (const [tracked, twin] of this.made)
      if (tracked.destroyedBefore(time)) callNative(tracked.type, 'destroy', twin);
  }

  /** Runs `work`, and then destroys and forgets the twins that it has made. */
  temporarily<T>(work: () => T): T {
    const [owned, made, bytes] = [this.owned.length, this.made.size, { ...this.bytes }];
    try {
      return work();
    } finally {
      for (const [type, release, object] of this.owned.splice(owned)) callNative(type, release, object);
      for (const tracked of [...this.made.keys()].slice(made)) this.made.delete(tracked);
      Object.assign(this.bytes, bytes);
    }
  }

  destroy(): void {
    for (const [type, release, object] of this.owned.splice(0)) callNative(type, release, object);
  }

  needsTwin(tracked: Tracked): boolean {
    // An object of a third device is as foreign to the other device as it was to the page's.
    if (this.device !== this.origin.native) return (tracked.device ?? this.origin) === this.origin;
    const { created, type } = tracked;
    if (!created || !REPLACEABLE.includes(type)) return false;
    if (!this.replaced.has(tracked)) {
      const held = type === 'GPURenderBundle' ? (tracked.log?.commands().flatMap(objectsOf) ?? []) : created.inputs;
      this.replaced.set(tracked, this.outdated(tracked) || held.some((input) => this.needsTwin(input)));
    }
    return this.replaced.get(tracked)!;
  }

  private bytesOf(type: Resource, descriptor: object): number {
    const { limits } = this.device;
    if (type === 'Texture') return exceedsLimits(descriptor, limits) ? 0 : textureBytes(descriptor);
    const size = Number((descriptor as Partial<GPUBufferDescriptor>).size) || 0;
    return size > limits.maxBufferSize ? 0 : size;
  }

  private remake(tracked: Tracked): object {
    const { created, type, log } = tracked;
    if (type === 'GPUCanvasContext') return this.canvasContext(tracked);
    if (!created?.target) throw new CannotAsk(`No descriptor is known for this ${type}.`);
    if (type === 'GPUBuffer') return this.create('Buffer', { ...tracked.descriptor(), mappedAtCreation: false });
    if (type === 'GPURenderBundle') {
      if (!log || log.gap) throw new CannotAsk("The bundle's commands are not known.");
      return this.encode(log.encoder, log.commands())(log.encoder, 'finish', created.args) as object;
    }
    if (!created.method.key.endsWith('Async')) return this.prepare(created)() as object;
    const values = mapObjects(created.args, this.swap) as unknown[];
    return callNative('GPUDevice', created.method.key.replace(/Async$/, ''), this.device, values) as object;
  }

  /** A context on a canvas of our own. It has one texel, unless the size of the page's canvas may be what is wrong. */
  private canvasContext({ canvasSize }: Tracked): object {
    const { maxTextureDimension2D } = this.device.limits;
    const [width = 1, height = 1] =
      canvasSize?.map((side) => (side > 0 && side <= maxTextureDimension2D ? 1 : side)) ?? [];
    const context = OffscreenCanvas && new OffscreenCanvas(width, height).getContext('webgpu');
    if (!context) throw new CannotAsk('There is no canvas to be had here.');
    this.owned.push(['GPUCanvasContext', 'unconfigure', context]);
    return context;
  }
}

/** A canvas texture has no descriptor of the page's, so `wrappers/canvas.ts` records one. */
export function textureDescriptor(texture: Tracked): GPUTextureDescriptor {
  return (texture.canvasDescriptor ?? texture.descriptor()) as GPUTextureDescriptor;
}
