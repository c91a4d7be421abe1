/**
 * Notes, in every frame, that something may have put contents into a resource. A rule can then know that nothing ever did,
 * although it has seen only a few frames. When in doubt, a resource counts as filled.
 */
import type { Call } from '../model/call';
import type { Method } from '../model/method';
import { lookUp, Tracked } from '../model/objects';
import { isObject } from '../platform/realm';
import { TEXTURE_USAGE } from '../spec/flags';

const ALL_LEVELS = -1;
const WRITTEN_THROUGH_VIEWS = TEXTURE_USAGE.RENDER_ATTACHMENT | TEXTURE_USAGE.STORAGE_BINDING;

const trackedOf = (value: unknown): Tracked | undefined => (value instanceof Tracked ? value : lookUp(value));

const bitOf = (level: unknown = 0): number => (typeof level === 'number' ? 1 << level : ALL_LEVELS);

export const usageOf = (resource: Tracked): number =>
  (resource.canvasDescriptor ?? resource.descriptor<GPUBufferDescriptor>()).usage ?? 0;

function markBuffer(value: unknown): void {
  const buffer = trackedOf(value);
  if (buffer) buffer.filled = 1;
}

/** For our copy of the `destination` of a copy or a write that has a texture on one side. */
export function markDestination(copy: unknown): void {
  if (!isObject(copy)) return;
  const { buffer, texture, mipLevel } = copy as Record<string, unknown>;
  const tracked = trackedOf(texture);
  if (tracked) tracked.filled |= bitOf(mipLevel);
  else markBuffer(buffer);
}

/** Whether a command has a buffer itself as its destination. */
export const fillsBuffer = ({ key }: Method): boolean =>
  key === 'copyBufferToBuffer' || key === 'resolveQuerySet' || key === 'clearBuffer';

/** For any command of a command encoder. */
export function markCommand(method: Method, [first, second, third, fourth]: unknown[]): void {
  const { key } = method;
  if (key === 'copyBufferToBuffer') markBuffer(isObject(second) ? second : third);
  else if (fillsBuffer(method)) markBuffer(key === 'clearBuffer' ? first : fourth);
  else if (key.startsWith('copy')) markDestination(second);
}

/** A pass or a shader can write a level only through a view of that level alone. */
export function markView({ target: texture, args: [descriptor] }: Call): void {
  if (!texture || !(usageOf(texture) & WRITTEN_THROUGH_VIEWS) || !isObject(descriptor)) return;
  const { baseMipLevel, mipLevelCount } = descriptor as GPUTextureViewDescriptor;
  const levels = texture.descriptor<GPUTextureDescriptor>().mipLevelCount ?? 1;
  const count = mipLevelCount ?? levels - (baseMipLevel ?? 0);
  if (!(count >= 2)) texture.filled |= bitOf(baseMipLevel);
}
