import { Map } from '../platform/builtins';

/** It is global, as the tags are, since the hot path identifies objects without a recorder at hand. */
const counts = new Map<string, { made: number }>();

/** Objects are numbered by type, as in `Buffer #12`. */
export function nextNumber(type: string): number {
  return ++(counts.get(type) ?? counts.set(type, { made: 0 }).get(type)!).made;
}
