import { isObject, isPlainList } from '../platform/realm';

/**
 * Reads an array as the browser would, so that it can be given our copy instead. It throws what a getter throws. Like the
 * browser, it reads the length again after each item, and stops after one that is missing or, with `ofObjects`, no object.
 * Null for anything but an array.
 */
export function readList(list: unknown, ofObjects: boolean): unknown[] | null {
  if (!isPlainList(list)) return null;
  if (list.length === 0) return [];
  let item = list[0];
  // An array that starts empty would be given room for 17 items.
  const copy = [item];
  while ((ofObjects ? isObject(item) : item !== undefined) && copy.length < list.length)
    copy.push((item = list[copy.length]));
  return copy;
}
