import type { Call } from '../calls/call';
import type { Capabilities } from '../devices';
import { extentOf, textureDescriptor } from '../encoders/twins';
import { isObject } from '../host';
import { Tracked } from '../objects';
import { codeOf } from '../wrappers/shader';
import { scanWgsl } from './scan-wgsl';

/** The features and limits that a call asks of its device. This passes no verdict: it is read only after a failure. */
export class Demands {
  readonly features: string[] = [];
  readonly limits: Record<string, number> = {};

  feature(name: string, needed: unknown = true): void {
    if (needed) this.features.push(name);
  }

  limit(name: string, value: unknown): void {
    if (typeof value === 'number' && value > (this.limits[name] ?? 0)) this.limits[name] = value;
  }
}

type Reader = (demands: Demands, args: never) => void;

const list = <T>(value: Iterable<T | null | undefined> | undefined): T[] =>
  Array.isArray(value) ? (value as T[]).filter(isObject) : [];
const lengthOf = (value: unknown): number => (Array.isArray(value) ? value.length : 0);
const tracked = (value: unknown): Tracked | undefined => (value instanceof Tracked ? value : undefined);

const FORMAT_FEATURES: [RegExp, string][] = [
  [/^bc\d/, 'texture-compression-bc'],
  [/^(etc2|eac)-/, 'texture-compression-etc2'],
  [/^astc-/, 'texture-compression-astc'],
  [/^depth32float-stencil8$/, 'depth32float-stencil8'],
  [/^(r|rg|rgba)16[su]norm$/, 'texture-formats-tier1'],
];
const FLOAT32 = /^(r|rg|rgba)32float$/;

function format(demands: Demands, name: unknown, usage = 0): void {
  for (const [pattern, feature] of FORMAT_FEATURES) demands.feature(feature, pattern.test(String(name)));
  demands.feature('rg11b10ufloat-renderable', name === 'rg11b10ufloat' && usage & GPUTextureUsage.RENDER_ATTACHMENT);
  demands.feature('bgra8unorm-storage', name === 'bgra8unorm' && usage & GPUTextureUsage.STORAGE_BINDING);
}

/** Its render target pixel byte cost, as the specification's table of plain colour formats gives it. */
function bytesPerSample(name: string): number {
  const [, channels = '', bits = '0'] = /^([rgba]+)(8|16|32)[a-z]/.exec(name) ?? [];
  return /^(rgba|bgra)8[us]norm|^rgb10|^rg11/.test(name) ? 8 : (channels.length * Number(bits)) / 8;
}

function colorTargets(demands: Demands, formats: unknown[]): void {
  demands.limit('maxColorAttachments', formats.length);
  demands.limit(
    'maxColorAttachmentBytesPerSample',
    formats.reduce<number>((sum, name) => sum + bytesPerSample(String(name)), 0),
  );
  for (const name of formats) format(demands, name, GPUTextureUsage.RENDER_ATTACHMENT);
}

function layoutEntries(demands: Demands, entries: GPUBindGroupLayoutEntry[]): void {
  const storage = ({ buffer }: GPUBindGroupLayoutEntry): boolean => buffer?.type?.endsWith('storage') === true;
  const uniform = (entry: GPUBindGroupLayoutEntry): boolean => Boolean(entry.buffer) && !storage(entry);
  for (const stage of Object.values(GPUShaderStage) as number[]) {
    const visible = entries.filter(({ visibility }) => visibility & stage);
    demands.limit('maxStorageBuffersPerShaderStage', visible.filter(storage).length);
    demands.limit('maxUniformBuffersPerShaderStage', visible.filter(uniform).length);
    demands.limit('maxSampledTexturesPerShaderStage', visible.filter((entry) => entry.texture).length);
    demands.limit('maxStorageTexturesPerShaderStage', visible.filter((entry) => entry.storageTexture).length);
    demands.limit('maxSamplersPerShaderStage', visible.filter((entry) => entry.sampler).length);
  }
  const dynamic = entries.filter(({ buffer }) => buffer?.hasDynamicOffset);
  demands.limit('maxDynamicStorageBuffersPerPipelineLayout', dynamic.filter(storage).length);
  demands.limit('maxDynamicUniformBuffersPerPipelineLayout', dynamic.filter(uniform).length);
  for (const { binding, storageTexture } of entries) {
    demands.limit('maxBindingsPerBindGroup', binding + 1);
    format(demands, storageTexture?.format, GPUTextureUsage.STORAGE_BINDING);
  }
}

const entriesOf = (layout: unknown): GPUBindGroupLayoutEntry[] =>
  list(tracked(layout)?.descriptor<GPUBindGroupLayoutDescriptor>().entries);

const formatOf = (viewOrTexture: unknown): string | undefined => {
  const object = tracked(viewOrTexture);
  const texture = object?.type === 'GPUTextureView' ? object.created?.target : object;
  return texture ? textureDescriptor(texture).format : undefined;
};

function bindGroup(demands: Demands, [{ layout, entries }]: [GPUBindGroupDescriptor]): void {
  for (const { binding, resource } of list(entries)) {
    const declared = entriesOf(layout).find((entry) => entry.binding === binding);
    const filtered = !declared || (declared.texture && (declared.texture.sampleType ?? 'float') === 'float');
    demands.feature('float32-filterable', filtered && FLOAT32.test(formatOf(resource) ?? ''));

    const {
      buffer = resource,
      offset = 0,
      size,
    } = (tracked(resource) ? {} : (resource ?? {})) as Partial<GPUBufferBinding>;
    const whole = tracked(buffer)?.type === 'GPUBuffer' && tracked(buffer)!.descriptor<GPUBufferDescriptor>();
    if (!whole) continue;
    const storage = declared?.buffer
      ? declared.buffer.type?.endsWith('storage')
      : whole.usage! & GPUBufferUsage.STORAGE;
    demands.limit(
      storage ? 'maxStorageBufferBindingSize' : 'maxUniformBufferBindingSize',
      size ?? whole.size! - offset,
    );
  }
}

function stage(demands: Demands, programmable: GPUProgrammableStage | undefined, layout: unknown): void {
  const module = tracked(programmable?.module);
  if (module) scanWgsl(demands, codeOf(module), { constants: programmable?.constants, bindings: layout === 'auto' });
}

function renderPipeline(demands: Demands, [descriptor]: [GPURenderPipelineDescriptor]): void {
  const { vertex, fragment, primitive, depthStencil, layout } = descriptor;
  const buffers = list(vertex?.buffers);
  const targets = list(fragment?.targets);
  demands.limit('maxVertexBuffers', lengthOf(vertex?.buffers));
  demands.limit('maxVertexAttributes', buffers.flatMap(({ attributes }) => list(attributes)).length);
  for (const { arrayStride } of buffers) demands.limit('maxVertexBufferArrayStride', arrayStride);
  demands.feature('depth-clip-control', primitive?.unclippedDepth);
  format(demands, depthStencil?.format);
  colorTargets(
    demands,
    targets.map((target) => target.format),
  );
  for (const { blend, format: name } of targets) {
    demands.feature('float32-blendable', blend && FLOAT32.test(name));
    demands.feature('dual-source-blending', blend && JSON.stringify(blend).includes('src1'));
  }
  stage(demands, vertex, layout);
  stage(demands, fragment, layout);
}

function texture(demands: Demands, [{ size, dimension = '2d', format: name, usage }]: [GPUTextureDescriptor]): void {
  const [width, height, depth] = extentOf(size);
  demands.limit(
    `maxTextureDimension${dimension.toUpperCase()}`,
    Math.max(width, height, dimension === '3d' ? depth : 0),
  );
  if (dimension === '2d') demands.limit('maxTextureArrayLayers', depth);
  format(demands, name, usage);
}

const computePipeline = (demands: Demands, [{ compute, layout }]: [GPUComputePipelineDescriptor]): void =>
  stage(demands, compute, layout);

const READERS: Record<string, Reader> = {
  createBuffer: (demands, [{ size }]: [GPUBufferDescriptor]) => demands.limit('maxBufferSize', size),
  createTexture: texture,
  createView: (demands, [{ swizzle = 'rgba' }]: [GPUTextureViewDescriptor]) =>
    demands.feature('texture-component-swizzle', swizzle !== 'rgba'),
  configure: (demands, [{ format: name, usage }]: [GPUCanvasConfiguration]) => format(demands, name, usage),
  createQuerySet: (demands, [{ type }]: [GPUQuerySetDescriptor]) =>
    demands.feature('timestamp-query', type === 'timestamp'),
  createBindGroupLayout: (demands, [{ entries }]: [GPUBindGroupLayoutDescriptor]) =>
    layoutEntries(demands, list(entries)),
  createPipelineLayout(demands, [{ bindGroupLayouts }]: [GPUPipelineLayoutDescriptor]) {
    demands.limit('maxBindGroups', lengthOf(bindGroupLayouts));
    layoutEntries(demands, list(bindGroupLayouts).flatMap(entriesOf));
  },
  createBindGroup: bindGroup,
  createShaderModule: (demands, [{ code }]: [GPUShaderModuleDescriptor]) => scanWgsl(demands, String(code), null),
  createComputePipeline: computePipeline,
  createComputePipelineAsync: computePipeline,
  createRenderPipeline: renderPipeline,
  createRenderPipelineAsync: renderPipeline,
  createRenderBundleEncoder: (demands, [{ colorFormats = [] }]: [GPURenderBundleEncoderDescriptor]) =>
    colorTargets(demands, [...colorFormats]),
  beginRenderPass: (demands, [{ colorAttachments }]: [GPURenderPassDescriptor]) =>
    colorTargets(
      demands,
      list(colorAttachments).map(({ view }) => formatOf(view)),
    ),
  setBindGroup: (demands, [index]: [number]) => demands.limit('maxBindGroups', index + 1),
  setVertexBuffer: (demands, [slot]: [number]) => demands.limit('maxVertexBuffers', slot + 1),
  dispatchWorkgroups: (demands, counts: number[]) =>
    counts.forEach((count) => demands.limit('maxComputeWorkgroupsPerDimension', count)),
};

/** What the call needs beyond what its device was granted. */
export function unmetDemands(call: Call, granted: Capabilities): { features: string[]; limits: [string, number][] } {
  const demands = new Demands();
  try {
    READERS[call.method.key]?.(demands, call.args as never);
  } catch {
    // The arguments of a call that threw can be anything at all.
  }
  return {
    features: [...new Set(demands.features)].filter((name) => name && !granted.features.includes(name)),
    limits: Object.entries(demands.limits).filter(([name, value]) => value > granted.limits[name]!),
  };
}
