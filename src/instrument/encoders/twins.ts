import { mapObjects, Opaque } from '../calls/snapshot';
import type { DeviceState } from '../devices';
import { nativesOf } from '../natives';
import { lookUp, Tracked } from '../objects';

/** What can be destroyed, and what can hold one of those. */
const REPLACEABLE = ['GPUBuffer', 'GPUTexture', 'GPUQuerySet', 'GPUTextureView', 'GPUBindGroup'];

/**
 * Makes objects again from their recorded descriptors, to ask the browser about them in a state that the originals
 * have left. Call it only inside `DeviceState.privately`, and `destroy` it afterwards.
 */
export class Twins {
  private readonly made = new Map<Tracked, object>();
  private readonly owned: [string, object][] = [];

  constructor(
    private readonly state: DeviceState,
    /** Which buffers, textures and query sets to replace. Whatever holds one is replaced with it. */
    private readonly outdated: (resource: Tracked) => boolean,
  ) {}

  /** The object itself, or its twin if it needs one. */
  swap = (object: object): object => {
    const tracked = lookUp(object);
    return tracked && this.needsTwin(tracked) ? this.resolve(tracked) : object;
  };

  /** A real object for a record: the original while it lives and will do. Throws when there can be none. */
  resolve(tracked: Tracked): object {
    if (tracked.type === 'GPUDevice') return this.state.device;
    const original = this.needsTwin(tracked) ? undefined : tracked.ref?.deref();
    if (original) return original;
    if (!this.made.has(tracked)) this.made.set(tracked, this.remake(tracked));
    return this.made.get(tracked)!;
  }

  /** A resource that is destroyed with the twins. */
  create<T extends object>(type: 'Buffer' | 'Texture' | 'QuerySet', descriptor: object): T {
    const resource = nativesOf('GPUDevice')[`create${type}`]!.call(this.state.device, descriptor) as T;
    this.owned.push([`GPU${type}`, resource]);
    return resource;
  }

  destroy(): void {
    for (const [type, resource] of this.owned) nativesOf(type).destroy!.call(resource);
  }

  private needsTwin(tracked: Tracked): boolean {
    const { created, type } = tracked;
    if (!created || !REPLACEABLE.includes(type)) return false;
    return this.outdated(tracked) || created.inputs.some((input) => this.needsTwin(input));
  }

  private remake(tracked: Tracked): object {
    const { created, type } = tracked;
    if (!created?.target) throw new Error(`No descriptor is known for this ${type}.`);
    if (type === 'GPUTexture') return this.create('Texture', textureDescriptor(tracked));
    if (type === 'GPUQuerySet') return this.create('QuerySet', tracked.descriptor());
    if (type === 'GPUBuffer') return this.create('Buffer', { ...tracked.descriptor(), mappedAtCreation: false });
    const real = (value: object): unknown => {
      if (value instanceof Opaque) throw new Error(`${value.text} was not kept.`);
      return value instanceof Tracked ? this.resolve(value) : value;
    };
    const { owner, key } = created.method;
    const make = nativesOf(owner)[key.replace(/Async$/, '')]!;
    return make.apply(this.resolve(created.target), mapObjects(created.args, real) as unknown[]) as object;
  }
}

/** A canvas texture has no descriptor of the page's, so `current-texture.ts` records one. */
export function textureDescriptor(texture: Tracked): GPUTextureDescriptor {
  return (texture.canvasDescriptor ?? texture.descriptor()) as GPUTextureDescriptor;
}

/** Width, height and depth, from either form of GPUExtent3D. */
export function extentOf(size: unknown): [number, number, number] {
  const { width, height, depthOrArrayLayers } = (size ?? {}) as Partial<GPUExtent3DDict>;
  const [x = 0, y = 1, z = 1] = Array.isArray(size) ? (size as number[]) : [width, height, depthOrArrayLayers];
  return [Math.trunc(x), Math.trunc(y), Math.trunc(z)];
}
