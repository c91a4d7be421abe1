import { argumentsOf } from '../../model/descriptors';
import type { Failure } from '../../model/failure';
import { Picture } from '../../model/snapshot';
import { guiltOf, type Guilt } from './guilt';

const NOT_READY = {
  closed: 'has been closed',
  'no frame yet': 'has no frame yet, so wait for requestVideoFrameCallback()',
  'not loaded': 'has not loaded, so await its decode()',
};

/** For the exception of a call that takes an image, a video or a canvas. */
export function pictureAtFault({ call, details }: Failure): Guilt | null {
  const [first] = call!.args as ({ source?: unknown } | null | undefined)[];
  const picture = first?.source;
  // A SecurityError is about where the picture came from.
  if (!(picture instanceof Picture) || details.errorName === 'SecurityError') return null;
  const { width, height, state } = picture.facts;
  if (state !== 'ready') return guiltOf([], `the ${picture.text} ${NOT_READY[state]}`);

  const { source, copySize: size } = argumentsOf(call!) as {
    source?: { origin: GPUOrigin2DDict };
    copySize?: GPUExtent3DDict;
  };
  if (!source || !size) return null;
  const { x = 0, y = 0 } = source.origin;
  if (!(+x + +size.width > width || +y + +size.height! > height)) return null;
  const from = x || y ? ` from (${x}, ${y})` : '';
  return guiltOf(
    [],
    `the ${picture.text} is ${width}×${height}, but the copy reads ${size.width}×${size.height}${from}`,
  );
}
