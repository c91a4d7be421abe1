/** How much memory a resource takes. */
import { Array, Math, Number, Object, String } from '../platform/builtins';

/** Width, height and depth, from either form of GPUExtent3D. */
export function extentOf(size: unknown): [number, number, number] {
  const { width, height, depthOrArrayLayers } = (size ?? {}) as Partial<GPUExtent3DDict>;
  const [x = 0, y = 1, z = 1] = Array.isArray(size) ? (size as number[]) : [width, height, depthOrArrayLayers];
  return [Math.trunc(x), Math.trunc(y), Math.trunc(z)];
}

/** The texels of these formats come in blocks. */
export const isCompressed = (format: string): boolean => /^(bc\d|etc2|eac|astc)/.test(format);

/** An upper bound: a format that we do not know counts as the largest. */
function bytesPerTexel(format: string): number {
  if (isCompressed(format)) return 1;
  if (/^(depth|stencil)/.test(format)) return format === 'depth32float-stencil8' ? 8 : 4;
  if (/^(rgb10a2|rg11b10|rgb9e5)/.test(format)) return 4;
  const [, channels, bits] = /^([rgba]+)(8|16|32)[a-z]/.exec(format) ?? [];
  return channels ? (channels.length * Number(bits)) / 8 : 16;
}

/** An upper bound on the bytes that the texture would take. */
export function textureBytes(descriptor: Partial<GPUTextureDescriptor>): number {
  const { size, format, sampleCount = 1, mipLevelCount = 1 } = descriptor;
  const [width, height, depth] = extentOf(size);
  // All smaller levels together add less than the largest one.
  const levels = mipLevelCount > 1 ? 2 : 1;
  return width * height * depth * bytesPerTexel(String(format)) * sampleCount * levels || 0;
}

interface Block {
  width: number;
  height: number;
  bytes: number;
}

/** Where the specification leaves a depth or stencil format's size to the driver, this is the least that it names. */
const DEPTH_STENCIL_BYTES: Record<string, number> = {
  stencil8: 1,
  depth16unorm: 2,
  depth24plus: 4,
  'depth24plus-stencil8': 4,
  depth32float: 4,
  'depth32float-stencil8': 5,
};

/** The texel block of a format. Null for one that we do not know. */
function blockOf(format: string): Block | null {
  const [, width, height] = /^astc-(\d+)x(\d+)-/.exec(format) ?? [];
  if (width) return { width: Number(width), height: Number(height), bytes: 16 };
  if (isCompressed(format)) return { width: 4, height: 4, bytes: /^(bc[14]-|etc2-rgb8|eac-r11)/.test(format) ? 8 : 16 };
  if (Object.hasOwn(DEPTH_STENCIL_BYTES, format)) return { width: 1, height: 1, bytes: DEPTH_STENCIL_BYTES[format]! };
  const isKnown = /^(rgb10a2|rg11b10|rgb9e5|[rgba]+(8|16|32)[a-z])/.test(format);
  return isKnown ? { width: 1, height: 1, bytes: bytesPerTexel(format) } : null;
}

const MOST_MIP_LEVELS = 32;

/** The bytes of all texels of a valid texture, without a driver's padding. Null if its descriptor does not tell. */
export function textureSize(descriptor: Partial<GPUTextureDescriptor>): number | null {
  const { size, format, dimension, sampleCount = 1, mipLevelCount = 1 } = descriptor;
  const block = typeof format === 'string' ? blockOf(format) : null;
  const [width, height, depth] = extentOf(size);
  if (!block || !(width * height * depth > 0)) return null;
  let blocks = 0;
  for (let level = 0; level < Math.min(Math.trunc(mipLevelCount), MOST_MIP_LEVELS); level++) {
    const shrink = (side: number): number => Math.max(1, side >>> level);
    const layers = dimension === '3d' ? shrink(depth) : depth;
    blocks += Math.ceil(shrink(width) / block.width) * Math.ceil(shrink(height) / block.height) * layers;
  }
  return blocks * block.bytes * Math.trunc(sampleCount) || null;
}

/** Whether the specification refuses a texture for its extent alone, so that nothing is allocated for it. */
export function exceedsLimits({ size, dimension }: Partial<GPUTextureDescriptor>, limits: GPUSupportedLimits): boolean {
  const [width, height, depth] = extentOf(size);
  if (dimension === '3d') return Math.max(width, height, depth) > limits.maxTextureDimension3D;
  const longest = dimension === '1d' ? limits.maxTextureDimension1D : limits.maxTextureDimension2D;
  return Math.max(width, height) > longest || depth > limits.maxTextureArrayLayers;
}
