/**
 * Errors that the browser gave straight to the page, because we had no scope around their call. For some we find the
 * call by asking afterwards. The two are then one occurrence, whichever we hear of first.
 */
import type { Mode, Note } from '../../report/types';
import { boost } from '../calls/budget';
import type { DeviceState } from '../devices';
import { headline, sameErrorAs } from '../diagnose/same-error';
import { afterFiling, filed, type Failure } from '../explain/failure';
import { expectAnswer, inOrder } from '../pending';
import { browser } from '../platform/browser';
import { Promise, Set, WeakMap } from '../platform/builtins';
import { afterDelay, stamp } from '../platform/clock';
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

interface Expected {
  failure: Failure;
  /** The call may have raised further errors, which we would have heard by this time. */
  moreUntil: number;
}

const unmatched = new WeakMap<DeviceState, Expected[]>();
const lastMatched = new WeakMap<DeviceState, Expected>();
/** Errors that the page has got, while we wait for the answers that may give them a call. */
const waiting = new Set<Failure>();

/** The page's own wording of an error that we raised again by another call, to which a browser adds other context. */
export function messageAsHeard({ device, message }: Failure): string {
  const heard = [...waiting].find((other) => other.device === device && headline(other.message) === headline(message));
  return heard?.message ?? message;
}

/** For a failure that was found by asking afterwards, and that the page gets from the browser itself. */
export function expectUnguarded(failure: Failure, raisesMore = false): void {
  const earlier = unmatched.get(failure.device!) ?? [];
  const expected = { failure, moreUntil: raisesMore ? stamp() : 0 };
  unmatched.set(failure.device!, [...earlier.slice(1 - MOST_UNMATCHED), expected]);
}

function takeMatch({ device, message, time }: Failure): Failure | undefined {
  const expected = unmatched.get(device!) ?? [];
  const at = expected.findIndex(({ failure }) => sameErrorAs(failure.message, failure.call!.inputs)(message));
  if (at >= 0) lastMatched.set(device!, expected.splice(at, 1)[0]!);
  const last = lastMatched.get(device!);
  return last && (at >= 0 || time < last.moreUntil) ? last.failure : undefined;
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
  const mayBeCanvas = mode === 'recording' && state.hasCanvas;
  if (!mayBeCanvas && !state.lateVerdicts.owes()) return conclude();
  const wait = async (): Promise<void> => {
    waiting.add(failure);
    if (mayBeCanvas && browser.validatesCanvasOnResize) {
      await new Promise<void>((resolve) => afterDelay('waiting for a frame', NEXT_FRAME_MS, resolve));
    }
    await state.judged();
    waiting.delete(failure);
    conclude();
  };
  expectAnswer(fencedAsync('recording a problem', wait));
}
