/** Lets setBindGroup keep to the hot path when it has dynamic offsets. The page may refill them, so they are copied. */
import { TypedOffsets } from '../model/command-log';
import { Array, ArrayBuffer, Object, Symbol, Uint32Array } from '../platform/builtins';

const { getOwnPropertyDescriptor, hasOwn } = Object;
/** No layout has nearly so many dynamic bindings. */
const MOST_OFFSETS = 64;

const isIndex = (value: unknown): value is number => typeof value === 'number' && value >>> 0 === value;

function valuesOf(offsets: Uint32Array, start: number, length: number): number[] {
  const values = new Array<number>(length);
  for (let at = 0; at < length; at++) values[at] = offsets[start + at]!;
  return values;
}

/** It is read through property descriptors, like any argument. The browser throws at a hole. */
function copyList(offsets: unknown[]): number[] | null {
  const first: unknown = getOwnPropertyDescriptor(offsets, 0)?.value;
  if (typeof first !== 'number') return 0 in offsets ? null : [];
  const values = [first];
  for (let at = 1; at in offsets; at++) {
    const value: unknown = getOwnPropertyDescriptor(offsets, at)?.value;
    if (typeof value !== 'number' || at === MOST_OFFSETS) return null;
    values.push(value);
  }
  return values;
}

/** What to log for the third of `count` arguments. Null unless they are plain numbers. */
export function copyOffsets(count: number, offsets: unknown, start: unknown, length: unknown): unknown {
  try {
    if (ArrayBuffer.isView(offsets) && offsets instanceof Uint32Array) {
      const all = offsets.length;
      if (count === 3) return all > MOST_OFFSETS || hasOwn(offsets, Symbol.iterator) ? null : valuesOf(offsets, 0, all);
      const isInside = count === 5 && isIndex(start) && isIndex(length) && start + length <= all;
      return isInside && length <= MOST_OFFSETS ? new TypedOffsets(all, valuesOf(offsets, start, length)) : null;
    }
    if (count !== 3) return null;
    if (offsets === undefined) return undefined;
    return Array.isArray(offsets) && !hasOwn(offsets, Symbol.iterator) ? copyList(offsets) : null;
  } catch {
    // A Proxy's trap has thrown, so the call does without the shortcut.
    return null;
  }
}
