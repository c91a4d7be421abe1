import { textureDescriptor } from '../twins';
import { withNativeMethods } from '../../platform/natives';
import { Math, Object } from '../../platform/builtins';
import { TEXTURE_USAGE } from '../../spec/flags';
import { bindAlone, type ProbeContext, type Use } from './probe-context';

/** With any other usage, such as a transient attachment's, a texture cannot also be sampled. */
const ORDINARY_USAGES = 0x1f;

const hasDepth = (format: string): boolean => format.startsWith('depth');
const hasStencil = (format: string): boolean => format.endsWith('stencil8');

function sampleType(format: string, aspect: GPUTextureAspect | undefined): GPUTextureSampleType {
  if (format.endsWith('uint') || format === 'stencil8' || aspect === 'stencil-only') return 'uint';
  return format.endsWith('sint') ? 'sint' : 'unfilterable-float';
}

/** Compatibility mode restricts how a texture can be viewed for sampling. */
function inCompatibilityMode({ origin }: ProbeContext): boolean {
  const options = origin.tracked.created?.target?.descriptor<GPURequestAdapterOptions>();
  return options?.featureLevel === 'compatibility' && !origin.granted.features.includes('core-features-and-limits');
}

/**
 * A twin that can also be sampled. Every format allows that, so the twin is valid exactly when the texture is. A usage
 * of 0 stays 0.
 */
function sampledTwin(context: ProbeContext, texture: GPUTextureDescriptor): GPUTexture | undefined {
  if (texture.usage & ~ORDINARY_USAGES) return undefined;
  return context.twins.create('Texture', {
    ...texture,
    usage: texture.usage && texture.usage | TEXTURE_USAGE.TEXTURE_BINDING,
  });
}

function sample(context: ProbeContext, texture: GPUTexture, wanted: GPUTextureViewDescriptor): Use {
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
  return bindAlone(context, { texture: type }, withNativeMethods('GPUTexture', texture).createView(view));
}

export function useTexture(context: ProbeContext, texture: GPUTexture): Use | undefined {
  if (inCompatibilityMode(context)) return undefined;
  const sampled = texture.usage & TEXTURE_USAGE.TEXTURE_BINDING;
  const subject = sampled ? texture : sampledTwin(context, textureDescriptor(context.made));
  // The first use of a texture clears it, so keep that to the smallest level of one layer.
  const smallest = { baseMipLevel: Math.max(0, texture.mipLevelCount - 1), dimension: texture.dimension };
  return subject && sample(context, subject, smallest);
}

export function useView(context: ProbeContext): Use | undefined {
  const parent = context.made.created?.target;
  if (!parent?.created || inCompatibilityMode(context)) return undefined;
  const texture = textureDescriptor(parent);
  const view = context.made.descriptor<GPUTextureViewDescriptor>();
  // A usage that the texture lacks must stay one that the twin lacks.
  if ((view.usage ?? 0) & ~texture.usage & TEXTURE_USAGE.TEXTURE_BINDING) return undefined;
  const twin = sampledTwin(context, texture);
  return twin && sample(context, twin, { ...view, usage: view.usage && view.usage | TEXTURE_USAGE.TEXTURE_BINDING });
}

/** An empty pass, which leaves a canvas's texture as it is. */
export function loadAndStore(texture: GPUTexture): Use | undefined {
  if (!(texture.usage & TEXTURE_USAGE.RENDER_ATTACHMENT)) return undefined;
  return (encoder) => {
    const view = withNativeMethods('GPUTexture', texture).createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'load', storeOp: 'store' }] });
    withNativeMethods('GPURenderPassEncoder', pass).end();
  };
}

/** A render pass of one texel that fits a pipeline. */
export function attachments(
  { twins }: ProbeContext,
  pipeline: Partial<GPURenderPipelineDescriptor>,
): GPURenderPassDescriptor {
  const viewOf = (format: GPUTextureFormat): GPUTextureView => {
    const usage = TEXTURE_USAGE.RENDER_ATTACHMENT;
    const texture = twins.create<GPUTexture>('Texture', {
      size: [1, 1],
      format,
      usage,
      sampleCount: pipeline.multisample?.count,
    });
    return withNativeMethods('GPUTexture', texture).createView();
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
