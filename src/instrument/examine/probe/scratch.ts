/** The textures that stand in for the page's attachments during one frame, and what we know of their depth and stencil. */
import type { Tracked } from '../../model/objects';
import { Map } from '../../platform/builtins';
import { textureBytes } from '../../spec/sizes';
import type { Aspect } from '../read/pipeline-facts';
import { numberOf, type Attachment } from '../read/regions';
import type { Draw, RenderPass } from '../read/work';
import type { Batch } from './batch';
import { destroy, TEXTURE, viewOf, type Gpu } from './gpu';

const MOST_BYTES = 512 * 2 ** 20;

/** How one aspect of an attachment came by its values. It is never changed, so a draw can keep the one that it met. */
export interface History {
  /** The pass that cleared or discarded it, or else the first that loaded it from before what we have replayed. */
  origin: RenderPass;
  start: 'cleared' | 'discarded' | 'loaded';
  /** What it was cleared to. */
  value: number;
  /** The draws since then that may have written it. */
  writers: number;
  lastWriter?: Draw;
  /** The batches that made the values in our texture. Until there is one, the values are all `value`. */
  batches: readonly Batch[];
  /** Set where the values could not be reproduced, to a sentence that says why. */
  unknown?: string;
}

export function newHistory(origin: RenderPass, start: History['start'], value = 0): History {
  return { origin, start, value, writers: 0, batches: [] };
}

/** Stands for one subresource of the page's depth or stencil textures. An aspect without a history is only in the page's. */
export interface DepthStencil extends Partial<Record<Aspect, History>> {
  target: Attachment;
  /** A probe after the present submit uses it, so no later pass can be probed before that submit. */
  isUsedAfter: boolean;
}

export const keyOf = ({ resource, range, layers }: Attachment): string => `${resource.number} ${range[0]} ${layers[0]}`;

export class Scratch {
  private readonly textures = new Map<string, { texture: GPUTexture; view: GPUTextureView }>();
  private readonly depthStencils = new Map<string, DepthStencil>();
  private bytes = 0;

  constructor(private readonly gpu: Gpu) {}

  /** A texture with the size and the samples of `like`. The same name gives the same one. Null if there is no room. */
  view(name: string, format: GPUTextureFormat, { width, height, samples }: Attachment): GPUTextureView | null {
    const key = `${name} ${format} ${width} ${height} ${samples}`;
    if (!this.textures.has(key)) {
      const usage = TEXTURE.RENDER_ATTACHMENT | (/depth|stencil/.test(format) ? 0 : TEXTURE.TEXTURE_BINDING);
      const descriptor = { size: [width, height], format, sampleCount: samples, usage };
      if (this.bytes + textureBytes(descriptor) > MOST_BYTES) return null;
      this.bytes += textureBytes(descriptor);
      const texture = this.gpu.device.createTexture(descriptor);
      this.textures.set(key, { texture, view: viewOf(texture) });
    }
    return this.textures.get(key)!.view;
  }

  depthStencilOf(target: Attachment): DepthStencil {
    const key = keyOf(target);
    return this.depthStencils.get(key) ?? this.depthStencils.set(key, { target, isUsedAfter: false }).get(key)!;
  }

  /** For a texture that something other than a pass has written, or for all of them. */
  forget(texture?: Tracked): void {
    for (const each of this.depthStencils.values())
      if (!texture || each.target.resource === texture) each.depth = each.stencil = undefined;
  }

  /** Between two submits the page's own attachments can be read, so what is in doubt here is dropped. */
  endSubmit(): void {
    if (this.bytes > MOST_BYTES / 2) return this.destroy();
    for (const each of this.depthStencils.values()) {
      const { usage } = each.target.resource.descriptor<GPUTextureDescriptor>();
      // We do not hear of a writeTexture, which can write any stencil, but only one format's depth.
      const mayBeWritten = (numberOf(usage) & TEXTURE.COPY_DST) !== 0;
      if (each.depth?.unknown || (mayBeWritten && each.target.format === 'depth16unorm')) each.depth = undefined;
      if (each.stencil?.unknown || mayBeWritten) each.stencil = undefined;
      each.isUsedAfter = false;
    }
  }

  destroy(): void {
    for (const { texture } of this.textures.values()) destroy('GPUTexture', texture);
    this.textures.clear();
    this.depthStencils.clear();
    this.bytes = 0;
  }
}
