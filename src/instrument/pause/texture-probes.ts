import { textureDescriptor } from '../diagnose/twins';
import { raw } from '../platform/natives';
import { Math, Object } from '../platform/builtins';
import { TEXTURE_USAGE } from '../spec/flags';
import { bindAlone, type Trial, type Use } from './trial';

/** With any other usage, such as a transient attachment's, a texture cannot also be sampled. */
const ORDINARY_USAGES = 0x1f;

const hasDepth = (format: string): boolean => format.startsWith('depth');
const hasStencil = (format: string): boolean => format.endsWith('stencil8');

function sampleType(format: string, aspect: GPUTextureAspect | undefined): GPUTextureSampleType {
  if (format.endsWith('uint') || format === 'stencil8' || aspect === 'stencil-only') return 'uint';
  return format.endsWith('sint') ? 'sint' : 'unfilterable-float';
}

/** Compatibility mode restricts how a texture can be viewed for sampling. */
function inCompatibilityMode({ state }: Trial): boolean {
  const options = state.tracked.created?.target?.descriptor<GPURequestAdapterOptions>();
  return options?.featureLevel === 'compatibility' && !state.granted.features.includes('core-features-and-limits');
}

/** Every format can be sampled, so that usage changes no verdict, except on a texture that has no usage at all. */
function sampledTwin(trial: Trial, texture: GPUTextureDescriptor): GPUTexture | undefined {
  if (texture.usage & ~ORDINARY_USAGES) return undefined;
  return trial.twins.create('Texture', {
    ...texture,
    usage: texture.usage && texture.usage | TEXTURE_USAGE.TEXTURE_BINDING,
  });
}

function sample(trial: Trial, texture: GPUTexture, wanted: GPUTextureViewDescriptor): Use {
  const view = { ...wanted };
  // Only one aspect can be bound.
  if (hasDepth(texture.format) && hasStencil(texture.format) && (view.aspect ?? 'all') === 'all') {
    if ((view.format ?? texture.format) === texture.format)
      Object.assign(view, { aspect: 'depth-only', format: undefined });
  }
  const layered = texture.dimension === '2d' && texture.depthOrArrayLayers > 1;
  const type: GPUTextureBindingLayout = {
    sampleType: sampleType(texture.format, view.aspect),
    viewDimension: view.dimension ?? (layered ? '2d-array' : texture.dimension),
    multisampled: texture.sampleCount > 1,
  };
  return bindAlone(trial, { texture: type }, raw('GPUTexture', texture).createView(view));
}

export function useTexture(trial: Trial, texture: GPUTexture): Use | undefined {
  if (inCompatibilityMode(trial)) return undefined;
  const sampled = texture.usage & TEXTURE_USAGE.TEXTURE_BINDING;
  const subject = sampled ? texture : sampledTwin(trial, textureDescriptor(trial.made));
  // The first use of a texture clears it, so keep that to the smallest level of one layer.
  const smallest = { baseMipLevel: Math.max(0, texture.mipLevelCount - 1), dimension: texture.dimension };
  return subject && sample(trial, subject, smallest);
}

export function useView(trial: Trial): Use | undefined {
  const parent = trial.made.created?.target;
  if (!parent?.created || inCompatibilityMode(trial)) return undefined;
  const texture = textureDescriptor(parent);
  const view = trial.made.descriptor<GPUTextureViewDescriptor>();
  // A usage that the texture lacks must stay one that the twin lacks.
  if ((view.usage ?? 0) & ~texture.usage & TEXTURE_USAGE.TEXTURE_BINDING) return undefined;
  const twin = sampledTwin(trial, texture);
  return twin && sample(trial, twin, { ...view, usage: view.usage && view.usage | TEXTURE_USAGE.TEXTURE_BINDING });
}

/** A render pass of one texel that fits a pipeline. */
export function attachments({ twins }: Trial, pipeline: Partial<GPURenderPipelineDescriptor>): GPURenderPassDescriptor {
  const viewOf = (format: GPUTextureFormat): GPUTextureView => {
    const usage = TEXTURE_USAGE.RENDER_ATTACHMENT;
    const texture = twins.create<GPUTexture>('Texture', {
      size: [1, 1],
      format,
      usage,
      sampleCount: pipeline.multisample?.count,
    });
    return raw('GPUTexture', texture).createView();
  };
  const format = pipeline.depthStencil?.format;
  return {
    colorAttachments: [...(pipeline.fragment?.targets ?? [])].map((target) =>
      target ? { view: viewOf(target.format), loadOp: 'clear', storeOp: 'discard' } : null,
    ),
    depthStencilAttachment: format && {
      view: viewOf(format),
      ...(hasDepth(format) && { depthClearValue: 0, depthLoadOp: 'clear', depthStoreOp: 'discard' }),
      ...(hasStencil(format) && { stencilLoadOp: 'clear', stencilStoreOp: 'discard' }),
    },
  };
}
