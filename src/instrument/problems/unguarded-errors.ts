import type { Mode, Note } from '../../report/types';
import { headline, sameErrorAs } from '../diagnose/same-error';
import type { TrackedDevice } from '../model/device';
import type { Failure } from '../model/failure';
import type { Model } from '../model/model';
import type { Routines } from '../patterns/routines';
import { browser } from '../platform/browser';
import { Promise, Set } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { fencedAsync } from '../platform/faults';
import { perObject } from '../platform/per-object';
import type { Problems } from './problems';

const MOST_UNMATCHED = 100;
/** How long it may take from the resize of a canvas to the next frame's getCurrentTexture(). */
const NEXT_FRAME_MS = 250;

const WHY_NO_CALL: Record<Mode, Note> = {
  idle: { code: 'idle', text: 'This happened while not recording, so its call is not known.' },
  light: { code: 'not-placed', text: 'Light mode does not watch the call that caused this.' },
  recording: { code: 'not-placed', text: 'This came from a call that was not being watched.' },
};

/** A failure whose call we know, and whose error the page gets directly from the browser. */
interface Expected {
  failure: Failure;
  /** The call may have raised further errors, which we would have heard by this time. */
  moreUntil: number;
}

interface Matching {
  unmatched: Expected[];
  lastMatched?: Expected;
  /** Errors that the page has got, while we wait for the answers that may give them a call. */
  waiting: Set<Failure>;
  /** What `wordingOf` last found. */
  lastWording?: string;
}

/**
 * Records the errors that the browser gave directly to the page, because we had no scope around their call. For some of
 * those we find the call by repeating it. The error and its repeat then count as one failure, whichever we hear of
 * first.
 */
export class UnguardedErrors {
  private readonly matchingOf = perObject<TrackedDevice, Matching>(() => ({ unmatched: [], waiting: new Set() }));

  constructor(
    private readonly model: Model,
    private readonly problems: Problems,
    private readonly routines: Routines,
  ) {}

  /**
   * The message that the page got for an error that we have raised again with another call, to which the browser adds
   * other context. destroy() can cancel the page's event; the error then takes the wording of its last occurrence.
   */
  wordingOf({ device, message }: Failure): string | undefined {
    const matching = this.matchingOf(device!);
    const candidates = [...[...matching.waiting].map((heard) => heard.message), matching.lastWording];
    const wording = candidates.find((each) => each !== undefined && headline(each) === headline(message));
    if (wording) matching.lastWording = wording;
    return wording;
  }

  /** For a failure that was found by repeating its call. Its own error is not recorded a second time when it comes. */
  expect(failure: Failure, raisesMore = false): void {
    const matching = this.matchingOf(failure.device!);
    const expected = { failure, moreUntil: raisesMore ? stamp() : 0 };
    matching.unmatched = [...matching.unmatched.slice(1 - MOST_UNMATCHED), expected];
  }

  /**
   * For an error that the page has got. `mode` is the one in which it was raised. Dawn in Node sends its event from within
   * the call, before we have noted the question about that call.
   */
  record(failure: Failure, mode: Mode, isWithinCall = false): void {
    const { clock, pending } = this.model;
    const device = failure.device!;
    const mayBeCanvas = mode === 'recording' && device.hasCanvas;
    if (!isWithinCall && !mayBeCanvas && !device.lateVerdicts.owes()) return this.conclude(failure, mode);
    const { waiting } = this.matchingOf(device);
    const wait = async (): Promise<void> => {
      waiting.add(failure);
      if (isWithinCall) await new Promise<void>((resolve) => resolve());
      if (mayBeCanvas && browser.validatesCanvasOnResize) {
        await new Promise<void>((resolve) => clock.afterDelay('waiting for a frame', NEXT_FRAME_MS, resolve));
      }
      await device.verdictsSettled();
      waiting.delete(failure);
      this.conclude(failure, mode);
    };
    pending.expect(fencedAsync('recording a problem', wait));
  }

  private conclude(failure: Failure, mode: Mode): void {
    const { rows } = this.problems;
    const match = this.takeMatch(failure);
    if (match) return rows.whenCounted(match, (row) => rows.assign(failure, row));
    failure.notes.push(WHY_NO_CALL[mode]);
    if (mode === 'recording' && this.routines.forget(failure.device!)) this.model.budget.boost(0);
    this.problems.recordInOrder(failure);
  }

  private takeMatch({ device, message, time }: Failure): Failure | undefined {
    const matching = this.matchingOf(device!);
    const at = matching.unmatched.findIndex(({ failure }) =>
      sameErrorAs(failure.message, failure.call!.inputs)(message),
    );
    if (at >= 0) matching.lastMatched = matching.unmatched.splice(at, 1)[0];
    const last = matching.lastMatched;
    return last && (at >= 0 || time < last.moreUntil) ? last.failure : undefined;
  }
}
