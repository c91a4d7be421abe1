/** Descriptors and arguments as the browser understands them, with every default filled in. */
import { Array, Math, Object } from '../platform/builtins';
import { orDefault, withDefaults } from '../spec/defaults';
import { defaultsOf, shapeOf } from '../spec/shapes';
import type { Call } from './call';
import type { Tracked } from './objects';
import { DataSlice } from './snapshot';

/**
 * The type of a recorded value: GPU objects are `Tracked`, sequences are arrays, and sizes, origins and colours are
 * dictionaries.
 */
export type Recorded<T> = T extends { readonly __brand: string }
  ? Tracked
  : T extends string | number | boolean | null | undefined
    ? T
    : T extends Iterable<infer Item>
      ? Recorded<Item>[]
      : {
          [K in keyof T]: Recorded<K extends 'size' | 'origin' | 'clearValue' ? Exclude<T[K], Iterable<number>> : T[K]>;
        };

interface Descriptors {
  GPUBindGroup: GPUBindGroupDescriptor;
  GPUBindGroupLayout: GPUBindGroupLayoutDescriptor;
  GPUBuffer: GPUBufferDescriptor;
  GPUComputePipeline: GPUComputePipelineDescriptor;
  GPUPipelineLayout: GPUPipelineLayoutDescriptor;
  GPUQuerySet: GPUQuerySetDescriptor;
  GPURenderPipeline: GPURenderPipelineDescriptor;
  GPUSampler: GPUSamplerDescriptor;
  GPUShaderModule: GPUShaderModuleDescriptor;
  GPUTexture: GPUTextureDescriptor;
  GPUTextureView: GPUTextureViewDescriptor;
}

/**
 * A call's arguments by the names that the specification gives them, such as `instanceCount`. Dynamic offsets are
 * always the array `dynamicOffsets`, whichever form of setBindGroup the page used.
 */
export function argumentsOf({ method, args }: Call): Record<string, unknown> {
  const defaults = defaultsOf(method.name);
  const named: Record<string, unknown> = {};
  for (const [index, { name, shape }] of method.parameters(args.length).entries()) {
    const value = orDefault(args[index], defaults[name], shape);
    if (value !== undefined) named[name] = value;
  }
  const offsets = named.dynamicOffsetsData;
  if (!(offsets instanceof DataSlice)) return named;
  return { index: named.index, bindGroup: named.bindGroup, dynamicOffsets: Array.from(offsets.values as Uint32Array) };
}

/**
 * The descriptor of an object of this `type`, with its defaults. Undefined for an object of another type, for one older
 * than the recording, and for a layout that a pipeline made by itself.
 */
export function descriptorOf<Type extends keyof Descriptors>(
  object: Tracked | null | undefined,
  type: Type,
): Recorded<Descriptors[Type]> | undefined {
  if (object?.type !== type || !object.created || object.created.method.spec.role === 'get-layout') return undefined;
  const descriptor = withDefaults(object.canvasDescriptor ?? object.descriptor(), shapeOf(`${type}Descriptor`));
  const texture = type === 'GPUTextureView' ? descriptorOf(object.created.target, 'GPUTexture') : undefined;
  if (texture) Object.assign(descriptor as object, viewDefaults(descriptor as GPUTextureViewDescriptor, texture));
  return descriptor as Recorded<Descriptors[Type]>;
}

/** The format of one aspect of a texture that has both depth and stencil. */
function aspectFormat(format: GPUTextureFormat, aspect: GPUTextureAspect | undefined): GPUTextureFormat {
  if (!format.endsWith('-stencil8') || aspect === 'all') return format;
  return aspect === 'stencil-only' ? 'stencil8' : (format.replace('-stencil8', '') as GPUTextureFormat);
}

/** What a view takes from its texture, by the specification's "resolving GPUTextureViewDescriptor defaults". */
function viewDefaults(
  view: GPUTextureViewDescriptor,
  texture: Recorded<GPUTextureDescriptor>,
): GPUTextureViewDescriptor {
  const layers = texture.dimension === '2d' ? texture.size.depthOrArrayLayers! : 1;
  const dimension = view.dimension ?? (layers > 1 ? '2d-array' : texture.dimension!);
  const remainingLayers = Math.max(0, layers - view.baseArrayLayer!);
  return {
    format: view.format ?? aspectFormat(texture.format, view.aspect),
    dimension,
    mipLevelCount: view.mipLevelCount ?? texture.mipLevelCount! - view.baseMipLevel!,
    arrayLayerCount:
      view.arrayLayerCount ?? (dimension.endsWith('-array') ? remainingLayers : dimension === 'cube' ? 6 : 1),
    usage: view.usage || texture.usage,
  };
}

/** The WGSL of a shader module, or nothing if it is not known. */
export function shaderCodeOf(module: Tracked): string {
  const { code } = module.descriptor<GPUShaderModuleDescriptor>();
  return typeof code === 'string' ? code : '';
}
