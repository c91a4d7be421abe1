/**
 * A large allocation may run out of memory where its like did not. So it is routine only if it takes the place of large
 * resources that the page has destroyed, which leaves the page with no more than it has had before.
 */
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Tracked } from '../model/objects';
import { Math, Number } from '../platform/builtins';
import { extentOf, textureBytes } from '../spec/sizes';

const LARGE_BYTES = 2 ** 20;
/** The largest format, with four samples or with mip levels. */
const MOST_BYTES_PER_TEXEL = 64;

/** Most textures that are made in every frame are too small for their format to matter, which is slow to look up. */
function mayBeLarge({ size }: Partial<GPUTextureDescriptor>): boolean {
  const [width, height, depth] = extentOf(size);
  return width * height * depth * MOST_BYTES_PER_TEXEL >= LARGE_BYTES;
}

/** 0 unless the call makes a large buffer or texture. */
function largeBytesOf({ method: { key }, args: [descriptor] }: Call): number {
  let bytes = 0;
  if (key === 'createBuffer') bytes = Number((descriptor as GPUBufferDescriptor).size);
  else if (key === 'createTexture' && mayBeLarge(descriptor ?? {})) bytes = textureBytes(descriptor ?? {});
  return bytes >= LARGE_BYTES ? bytes : 0;
}

/** For a call that is about to be made. False if it needs more memory than has been freed. */
export function takeMemory(device: TrackedDevice, call: Call): boolean {
  const left = device.freedBytes - largeBytesOf(call);
  device.freedBytes = Math.max(0, left);
  return left >= 0;
}

/** For an object that has been destroyed and whose verdict is in, whichever came last. */
export function freeMemory({ device, created }: Tracked): void {
  if (device && created && !created.refused) device.freedBytes += largeBytesOf(created);
}
