/** Our own use of the page's device. It goes past our wrappers and any others, so nothing here is recorded. */
import { Twins } from '../../diagnose/twins';
import type { TrackedDevice } from '../../model/device';
import { mapObjects } from '../../model/snapshot';
import { Map } from '../../platform/builtins';
import { callNative, withNativeMethods } from '../../platform/natives';

export const BUFFER = {
  MAP_READ: 0x1,
  COPY_SRC: 0x4,
  COPY_DST: 0x8,
  STORAGE: 0x80,
  INDIRECT: 0x100,
  QUERY_RESOLVE: 0x200,
};
export const TEXTURE = { COPY_SRC: 0x1, COPY_DST: 0x2, TEXTURE_BINDING: 0x4, RENDER_ATTACHMENT: 0x10 };

export type Encoder = Omit<GPUCommandEncoder, 'label'>;
export type PassEncoder = Omit<GPURenderPassEncoder, 'label'>;

/** What one examination keeps for one device. Use it only inside private error scopes. */
export class Gpu {
  readonly device: Omit<GPUDevice, 'label'>;
  /** Makes a shader module or a layout again, if the page has dropped its own. */
  private readonly twins: Twins;
  private readonly made = new Map<string, unknown>();

  constructor(readonly tracked: TrackedDevice) {
    this.device = withNativeMethods('GPUDevice', tracked.native);
    this.twins = new Twins(tracked);
  }

  /** Makes something once for each key. */
  cached<T>(key: string, make: () => T): T {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  module(code: string): GPUShaderModule {
    return this.cached(code, () => this.device.createShaderModule({ code }));
  }

  /** A recorded descriptor with real objects in it. */
  toReal<T>(recorded: unknown): T {
    return mapObjects(recorded, this.twins.swap) as T;
  }

  encoder(): Encoder {
    return withNativeMethods('GPUCommandEncoder', this.device.createCommandEncoder());
  }

  submit(encoder: Encoder): void {
    callNative('GPUQueue', 'submit', this.tracked.queue, [[encoder.finish()]]);
  }
}

export const beginPass = (encoder: Encoder, descriptor: GPURenderPassDescriptor): PassEncoder =>
  withNativeMethods('GPURenderPassEncoder', encoder.beginRenderPass(descriptor));

export const viewOf = (texture: GPUTexture): GPUTextureView =>
  callNative('GPUTexture', 'createView', texture) as GPUTextureView;

export const layoutOf = (pipeline: GPURenderPipeline, index: number): GPUBindGroupLayout =>
  callNative('GPURenderPipeline', 'getBindGroupLayout', pipeline, [index]) as GPUBindGroupLayout;

export function destroy(type: 'GPUBuffer' | 'GPUTexture' | 'GPUQuerySet', resource: object): void {
  callNative(type, 'destroy', resource);
}
