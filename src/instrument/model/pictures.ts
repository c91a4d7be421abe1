/** The size and state of the images, videos and canvases that a page gives to WebGPU. They may change right after. */
import { Object } from '../platform/builtins';
import { interfaceOf, prototypeOf } from '../platform/realm';

export interface PictureFacts {
  width: number;
  height: number;
  state: 'ready' | 'closed' | 'no frame yet' | 'not loaded';
}

const HAVE_CURRENT_DATA = 2;

/** By interface: the properties that hold its size. */
const SIZES: Record<string, [width: string, height: string]> = {
  HTMLCanvasElement: ['width', 'height'],
  HTMLImageElement: ['naturalWidth', 'naturalHeight'],
  HTMLVideoElement: ['videoWidth', 'videoHeight'],
  ImageBitmap: ['width', 'height'],
  ImageData: ['width', 'height'],
  OffscreenCanvas: ['width', 'height'],
  VideoFrame: ['displayWidth', 'displayHeight'],
};

/** Goes past any getter that a subclass of the page's has. */
const read = (value: object, type: string, key: string): number =>
  Object.getOwnPropertyDescriptor(prototypeOf(type), key)!.get!.call(value) as number;

function stateOf(value: object, type: string, width: number): PictureFacts['state'] {
  if (type === 'HTMLVideoElement') {
    return read(value, 'HTMLMediaElement', 'readyState') < HAVE_CURRENT_DATA ? 'no frame yet' : 'ready';
  }
  if (width > 0) return 'ready';
  // Neither can be made with a size of zero.
  if (type === 'ImageBitmap' || type === 'VideoFrame') return 'closed';
  return type === 'HTMLImageElement' ? 'not loaded' : 'ready';
}

/** Null for any other object. */
export function pictureFacts(value: object): PictureFacts | null {
  try {
    const type = interfaceOf(value);
    if (typeof type !== 'string' || !Object.hasOwn(SIZES, type)) return null;
    const width = read(value, type, SIZES[type]![0]);
    return { width, height: read(value, type, SIZES[type]![1]), state: stateOf(value, type, width) };
  } catch {
    // It only has the name of one.
    return null;
  }
}

/** Such as `32×30`, or `closed`. */
export const describePicture = ({ width, height, state }: PictureFacts): string =>
  state === 'ready' ? `${width}×${height}` : state;
