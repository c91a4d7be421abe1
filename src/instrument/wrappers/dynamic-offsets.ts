/** Lets setBindGroup keep to the hot path when its dynamic offsets are typed. The page may refill them, so they are copied. */
import { TypedOffsets } from '../model/command-log';
import { Array, ArrayBuffer, Object, Symbol, Uint32Array } from '../platform/builtins';

const { hasOwn } = Object;
/** No layout has nearly so many dynamic bindings. */
const MOST_OFFSETS = 64;

const isIndex = (value: unknown): value is number => typeof value === 'number' && value >>> 0 === value;

function valuesOf(offsets: Uint32Array, start: number, length: number): number[] {
  const values = new Array<number>(length);
  for (let at = 0; at < length; at++) values[at] = offsets[start + at]!;
  return values;
}

/** What to log for the third of `count` arguments, if it is a Uint32Array or left out. Null otherwise. */
export function copyTypedOffsets(count: number, offsets: unknown, start: unknown, length: unknown): unknown {
  if (offsets === undefined) return count === 3 ? undefined : null;
  if (!ArrayBuffer.isView(offsets)) return null;
  try {
    if (!(offsets instanceof Uint32Array)) return null;
    const all = offsets.length;
    if (count === 3) return all > MOST_OFFSETS || hasOwn(offsets, Symbol.iterator) ? null : valuesOf(offsets, 0, all);
    const isInside = count === 5 && isIndex(start) && isIndex(length) && start + length <= all;
    return isInside && length <= MOST_OFFSETS ? new TypedOffsets(all, valuesOf(offsets, start, length)) : null;
  } catch {
    // A subclass's getter has thrown, so the call does without the shortcut.
    return null;
  }
}
