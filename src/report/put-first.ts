/** The recorder runs this in the page, which may have replaced any global, so the file uses none. */
import { LIMITS } from './limits';
import type { Related } from './types';

/** `first`, and then as many of `related` as the limit leaves room for. Those with the key of one in `first` are left out. */
export function putFirst(first: Related[], related: Related[], keyOf: (call: Related) => string): Related[] {
  const keys = first.map(keyOf);
  const rest = related.filter((each) => !keys.includes(keyOf(each)));
  // The last ones are about the scope and the device, and must stay.
  while (first.length + rest.length > LIMITS.related) rest.splice(-3, 1);
  return [...first, ...rest];
}
