import { Object } from '../platform/builtins';
import { webgpuGlobal } from '../platform/realm';

// The specification's usage bits, so that our own calls depend on no global that a page could have replaced.

export const BUFFER_USAGE = {
  MAP_READ: 0x1,
  MAP_WRITE: 0x2,
  COPY_SRC: 0x4,
  COPY_DST: 0x8,
  INDEX: 0x10,
  VERTEX: 0x20,
  UNIFORM: 0x40,
  STORAGE: 0x80,
  INDIRECT: 0x100,
  QUERY_RESOLVE: 0x200,
} as const;

export const TEXTURE_USAGE = {
  COPY_SRC: 0x1,
  COPY_DST: 0x2,
  TEXTURE_BINDING: 0x4,
  STORAGE_BINDING: 0x8,
  RENDER_ATTACHMENT: 0x10,
} as const;

export const SHADER_STAGE = { COMPUTE: 0x4 } as const;

/** Such as `VERTEX | COPY_DST`, for the namespace `GPUBufferUsage`. */
export function flagNames(mask: number, namespace: string): string {
  const bits = Object.entries(webgpuGlobal<object>(namespace) ?? {});
  const names: string[] = [];
  let rest = mask;
  for (const [name, bit] of bits as [string, number][]) {
    if ((rest & bit) !== bit) continue;
    names.push(name);
    rest &= ~bit;
  }
  if (rest !== 0) names.push(`0x${(rest >>> 0).toString(16)}`);
  return names.join(' | ');
}
