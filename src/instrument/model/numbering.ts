import { Map } from '../platform/builtins';

/** It is global, as the tags are, since the hot path identifies objects without a recorder at hand. */
const counts = new Map<string, { made: number }>();

/** Counts the objects of one type, which are numbered as in `Buffer #12`. */
export function counterOf(type: string): { made: number } {
  return counts.get(type) ?? counts.set(type, { made: 0 }).get(type)!;
}

export const nextNumber = (type: string): number => ++counterOf(type).made;
