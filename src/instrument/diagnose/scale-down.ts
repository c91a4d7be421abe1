/**
 * Rebuilding a call that asks for gigabytes must not allocate them. So such a call is split in two: small calls that
 * are like it in everything but size, and the size itself, which the specification compares with one limit.
 */
import { Call } from '../model/call';
import type { Methods } from '../model/method';
import { Tracked } from '../model/objects';
import { Array, Math } from '../platform/builtins';
import { isObject } from '../platform/realm';
import { BUFFER_USAGE } from '../spec/flags';
import { extentOf, textureBytes } from '../spec/sizes';

export interface Scaled {
  /** The original is valid if all of these are, and the device has `limits`. */
  calls: Call[];
  limits: Record<string, number>;
}

const LARGE_BYTES = 16 * 2 ** 20;
/**
 * Every alignment that applies to a buffer divides this. A size that keeps its remainder stays as aligned or misaligned
 * as it was.
 */
const ALIGNMENT = 4_096;
/** The same for textures: every side of a compressed block divides this. */
const BLOCKS = 120;

const smallSize = (bytes: number): number => (bytes > LARGE_BYTES ? 2 ** 20 + (bytes % ALIGNMENT) : bytes);

const withDescriptor = ({ method, target, time }: Call, descriptor: object): Call =>
  new Call(method, null, target, [descriptor], time);

function buffer(call: Call, descriptor: GPUBufferDescriptor): Scaled | undefined {
  const size = Math.trunc(descriptor.size);
  if (!(size > LARGE_BYTES)) return undefined;
  return { calls: [withDescriptor(call, { ...descriptor, size: smallSize(size) })], limits: { maxBufferSize: size } };
}

/** Each side has a limit of its own, so each gets a texture that is long on that side alone. */
function texture(call: Call, descriptor: GPUTextureDescriptor): Scaled | undefined {
  if (textureBytes(descriptor) <= LARGE_BYTES) return undefined;
  const extent = extentOf(descriptor.size);
  const short = extent.map((side, axis) => Math.min(side, axis === 2 ? 6 : BLOCKS + (side % BLOCKS)));
  const longest = extent.indexOf(Math.max(...(descriptor.dimension === '3d' ? extent : extent.slice(0, 2))));
  const calls = extent.map((side, axis) =>
    withDescriptor(call, {
      ...descriptor,
      size: axis === 2 && descriptor.dimension !== '3d' ? [BLOCKS, BLOCKS, side] : short.with(axis, side),
      mipLevelCount: axis === longest ? descriptor.mipLevelCount : 1,
    }),
  );
  return { calls, limits: {} };
}

function bindGroup(call: Call, descriptor: GPUBindGroupDescriptor): Scaled | undefined {
  if (!Array.isArray(descriptor.entries)) return undefined;
  let largest = 0;
  const entries = (descriptor.entries as (GPUBindGroupEntry | null)[]).map((entry) => {
    const resource: unknown = entry?.resource;
    const {
      buffer,
      offset = 0,
      size,
    } = (resource instanceof Tracked ? { buffer: resource } : (resource ?? {})) as {
      buffer?: unknown;
    } & Omit<GPUBufferBinding, 'buffer'>;
    if (!(buffer instanceof Tracked) || buffer.type !== 'GPUBuffer' || !buffer.created) return entry;
    const whole = buffer.descriptor() as GPUBufferDescriptor;
    const range = size ?? whole.size - offset;
    // Without the uniform usage it can only be bound as storage, so it is known which limit applies.
    const inside = offset >= 0 && range > 0 && offset + range <= whole.size;
    if (!(whole.size > LARGE_BYTES && inside) || whole.usage & BUFFER_USAGE.UNIFORM) return entry;

    largest = Math.max(largest, range);
    const small = new Tracked(buffer.type, buffer.device, buffer.number);
    small.created = withDescriptor(buffer.created, { ...whole, size: ALIGNMENT + smallSize(range) });
    return { ...entry, resource: { buffer: small, offset: offset % ALIGNMENT, size: smallSize(range) } };
  });
  const calls = [withDescriptor(call, { ...descriptor, entries })];
  return largest > 0 ? { calls, limits: { maxStorageBufferBindingSize: largest } } : undefined;
}

const SCALERS: Record<string, (call: Call, descriptor: never) => Scaled | undefined> = {
  createBuffer: buffer,
  createTexture: texture,
  createBindGroup: bindGroup,
};

export function scaleDown(call: Call, methods: Methods): Scaled {
  const canvas = call.result?.canvasDescriptor;
  const descriptor = canvas ?? call.args[0];
  const creation = canvas
    ? new Call(methods.named('GPUDevice.createTexture'), null, call.result!.device!.tracked, [canvas])
    : call;
  const scaled = isObject(descriptor) ? SCALERS[creation.method.key]?.(creation, descriptor as never) : undefined;
  return scaled ?? { calls: [call], limits: {} };
}
