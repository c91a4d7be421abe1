/**
 * Errors that the browser gave straight to the page, because we had no scope around their call. For some we find the
 * call by asking afterwards. The two are then one occurrence, whichever we hear of first.
 */
import type { Mode, Note } from '../../report/types';
import { boost } from '../calls/budget';
import type { DeviceState } from '../devices';
import { sameErrorAs } from '../diagnose/same-error';
import { afterFiling, filed, type Failure } from '../explain/failure';
import { expectAnswer, inOrder } from '../pending';
import { browser } from '../platform/browser';
import { Promise, WeakMap } from '../platform/builtins';
import { afterDelay } from '../platform/clock';
import { fencedAsync } from '../platform/faults';
import { file } from './file';

const MOST_UNMATCHED = 100;
/** From the resize of a canvas to the next frame's getCurrentTexture(). */
const NEXT_FRAME_MS = 250;

const WHY_NO_CALL: Record<Mode, Note> = {
  idle: { code: 'idle', text: 'This happened while not recording, so its call is not known.' },
  light: { code: 'not-placed', text: 'Light mode does not watch the call that caused this.' },
  recording: { code: 'not-placed', text: 'This came from a call that was not being watched.' },
};

const unmatched = new WeakMap<DeviceState, Failure[]>();

/** For a failure that was found by asking afterwards, and that the page gets from the browser itself. */
export function expectUnguarded(failure: Failure): void {
  const earlier = unmatched.get(failure.device!) ?? [];
  unmatched.set(failure.device!, [...earlier.slice(1 - MOST_UNMATCHED), failure]);
}

function takeMatch({ device, message }: Failure): Failure | undefined {
  const found = unmatched.get(device!) ?? [];
  const at = found.findIndex((each) => sameErrorAs(each.message, each.call!.inputs)(message));
  return at < 0 ? undefined : found.splice(at, 1)[0];
}

/** `mode` is the one in which the error was raised. */
export function fileUnguarded(failure: Failure, mode: Mode): void {
  const state = failure.device!;
  const conclude = (): void => {
    const match = takeMatch(failure);
    if (match) return afterFiling(match, (entry) => filed(failure, entry));
    failure.notes.push(WHY_NO_CALL[mode]);
    if (mode === 'recording') boost(0);
    inOrder(() => file(failure));
  };
  const mayBeResize = mode === 'recording' && browser.validatesCanvasOnResize && state.hasCanvas;
  if (!mayBeResize && !state.lateVerdicts.owes()) return conclude();
  const wait = async (): Promise<void> => {
    if (mayBeResize) await new Promise<void>((resolve) => afterDelay('waiting for a frame', NEXT_FRAME_MS, resolve));
    await state.lateVerdicts.settled();
    conclude();
  };
  expectAnswer(fencedAsync('recording a problem', wait));
}
