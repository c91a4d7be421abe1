/** How advice speaks of the page's objects. */
import { clip } from '../../report/clip';
import { typeName } from '../../report/type-name';
import type { Tracked } from '../model/objects';
import { stringify } from '../platform/builtins';

const SHOWN_LABEL = 80;

/** `the buffer "camera"`, or `a buffer` if it has no label. */
export function nameOf({ type, label, fromCanvas }: Tracked): string {
  if (fromCanvas) return "the canvas's texture";
  return label ? `the ${typeName(type)} ${stringify(clip(label, SHOWN_LABEL))}` : `a ${typeName(type)}`;
}
