/** How much memory a resource takes. */
import { Array, Math, Number, String } from '../platform/builtins';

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

/** Whether the specification refuses a texture for its extent alone, so that nothing is allocated for it. */
export function exceedsLimits({ size, dimension }: Partial<GPUTextureDescriptor>, limits: GPUSupportedLimits): boolean {
  const [width, height, depth] = extentOf(size);
  if (dimension === '3d') return Math.max(width, height, depth) > limits.maxTextureDimension3D;
  const longest = dimension === '1d' ? limits.maxTextureDimension1D : limits.maxTextureDimension2D;
  return Math.max(width, height) > longest || depth > limits.maxTextureArrayLayers;
}
