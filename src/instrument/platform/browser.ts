/** Where browsers differ in what the page gets. The differential test compares each of these with the real thing. */
import { STACK_FRAMES } from '../../report/limits';
import { Error } from './builtins';

/** Firefox is recognised by a property of its errors, since a page can define a global of any name. */
const isFirefox = 'columnNumber' in new Error();

export const browser = {
  /** Each message is sent to `uncapturederror` only once for a device. */
  sendsMessageOnce: isFirefox,
  eventsCancelable: !isFirefox,
  /** Replies are in the order of their calls, except that an error overtakes the promises of its own task. */
  errorsOvertakePromises: isFirefox,
  /** Scopes and events go on after destroy(). Elsewhere a scope gives null, and the next reply ends the events. */
  reportsAfterDestroy: isFirefox,
  /** mapAsync on a mapped buffer is rejected within the call. */
  rejectsMappedAtOnce: isFirefox,
  /** A destroyed or expired resource is refused in a view, a bind group or an encoder, and not only on the queue. */
  checksStateEarly: isFirefox,
  /** A canvas's texture is validated when the canvas is resized, and not in getCurrentTexture(). */
  validatesCanvasOnResize: isFirefox,
  /** getCurrentTexture() on an empty canvas raises two errors, of which a scope would catch both and give one. */
  refusesEmptyCanvasTwice: !isFirefox,
  /** An array is read by its indexes, even if it has an iterator of its own. */
  readsArraysByIndex: !isFirefox,
  /** The most frames that a stack has. Firefox has a limit of its own. */
  deepestStack: isFirefox ? 128 : STACK_FRAMES,
  /** Built-ins such as forEach count towards a stack's limit, but are left out of its text. */
  hidesBuiltInFrames: isFirefox,
  /** The debugger skips the scripts that a source map lists as ignored. Firefox does only once the user has ignored one. */
  followsIgnoreLists: !isFirefox,
  /** A `debugger` statement that returns sooner than this did not pause. Firefox runs scripts of its own to skip one. */
  shortestPauseMs: isFirefox ? 30 : 2,
  /** Not what the page gets, but what a wrapper costs; see `wrappers/quick.ts`. */
  allocatesArguments: isFirefox,
  /** Also a cost: a stack becomes text only when it is read; see `Formatting`. */
  formatsStacksLate: !isFirefox,
};
