import type { GpuObject, Shader, TypeLayout } from '../../report/types';
import type { Span } from '../wgsl/module';

/** One side of a mismatch: a declaration in a shader, or the call that made an object. */
export type Side = { role: string; shader: Shader; span: Span } | { object: GpuObject };

/** A place where a shader and a descriptor disagree, in a way that the specification forbids. */
export interface Mismatch {
  /** One sentence, with the values that disagree. */
  explanation: string;
  /** The likeliest to need changing first. */
  sides: Side[];
  /** Values of which the browser's message has at least one, if it is about this. Empty where a browser gives none. */
  clues: (string | number)[];
  layout?: TypeLayout;
}

export const sideOf = (object: GpuObject | undefined): Side[] => (object ? [{ object }] : []);

/** Such as `0, 1 and 2`, or `none`. */
export function listOf(items: readonly (string | number)[]): string {
  const shown = items.length > 8 ? [...items.slice(0, 7), `${items.length - 7} more`] : items;
  return shown.length < 2 ? `${shown[0] ?? 'none'}` : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
