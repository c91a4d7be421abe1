/** What the name of a texture or vertex format says about the values that a shader sees. */
import type { DataType } from '../wgsl/module';

export type NumberKind = 'float' | 'sint' | 'uint';

export const kindOfFormat = (format: string): NumberKind =>
  format.includes('uint') || format === 'stencil8' ? 'uint' : format.includes('sint') ? 'sint' : 'float';

export function kindOfType(type: DataType): NumberKind | undefined {
  if (type.kind !== 'numbers') return undefined;
  return type.scalar === 'u32' ? 'uint' : type.scalar === 'i32' ? 'sint' : 'float';
}

export const SCALAR_OF_KIND: Record<NumberKind, string> = { float: 'f32', sint: 'i32', uint: 'u32' };

/** For a colour format. `rgb10a2unorm` has four, and `rg11b10ufloat` three. */
export const channelsOf = (format: string): number | undefined =>
  /^(?:[rgba]+\d+)+/.exec(format)?.[0].replace(/\d/g, '').length;
