/**
 * Light mode puts no scope around a call, and sends nothing to the GPU process beside it. Its errors then reach the page
 * just as they would without us. A little later we ask whether the call failed, and repeat it to hear why.
 */
import type { Call } from '../calls/call';
import type { DeviceState } from '../devices';
import { eventsSent } from '../error-scopes';
import { callNative, nativesOf } from '../platform/natives';
import { afterDelay } from '../platform/clock';
import { fencedAsync } from '../platform/faults';
import { deferred } from '../platform/promises';
import { errorOfRepeat } from './rebuild';

const DELAY_MS = 100;

/** A question that is cheaper than repeating the call: may it have failed? */
export type Suspect = () => Promise<boolean>;

/** Compiling a pipeline again is costly, and one that is invalid has no layouts. */
function suspectOf(state: DeviceState, call: Call, made: unknown): Suspect | undefined {
  const { creates = '', effect } = call.method.spec;
  if (nativesOf(creates).getBindGroupLayout) {
    return async () => (await state.privately(() => callNative(creates, 'getBindGroupLayout', made, [0]))) !== null;
  }
  if (effect !== 'configure') return undefined;
  // Repeating this takes a canvas of our own, so there must be a sign of trouble first.
  const inScope = state.top !== null;
  return async () => {
    await eventsSent(state);
    return inScope || state.lastUnguarded > call.time;
  };
}

export class LateQuestions {
  private readonly waiting: ((lastChance: boolean) => void)[] = [];

  constructor(private readonly state: DeviceState) {}

  /** The error that `call`, which gave `made`, has raised. */
  about(call: Call, made: unknown, suspect = suspectOf(this.state, call, made)): Promise<GPUError | null> {
    const answer = deferred<GPUError | null>();
    const ask = async (lastChance: boolean): Promise<GPUError | null> => {
      const suspected = suspect?.() ?? true;
      return lastChance || (await suspected) ? ((await errorOfRepeat(this.state, call)) as GPUError | null) : null;
    };
    const run = async (lastChance: boolean): Promise<void> =>
      answer.resolve((await fencedAsync('asking about a call', () => ask(lastChance))) ?? null);
    if (this.waiting.push(run) === 1) afterDelay('asking about a call', DELAY_MS, () => this.askNow());
    return answer.promise;
  }

  /** With `lastChance`, the device is about to be destroyed, so there is no time for the cheaper question first. */
  askNow(lastChance = false): void {
    for (const ask of this.waiting.splice(0)) ask(lastChance);
  }
}
