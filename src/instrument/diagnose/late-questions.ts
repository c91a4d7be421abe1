/**
 * Light mode puts no scope around a call, and sends nothing to the GPU process beside it. Its errors then reach the
 * page just as they would without us. A little later we ask whether the call failed, and repeat it to hear why.
 */
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { afterDelay, afterTask } from '../platform/clock';
import { fencedAsync } from '../platform/faults';
import { callNative, nativesOf } from '../platform/natives';
import { deferred } from '../platform/promises';
import { errorOfRepeat } from './rebuild';

const DELAY_MS = 100;

/** Node, which has no `location`, does not wait for our timers before it exits. Dawn has raised its errors by then anyway. */
function later(ask: () => void): void {
  if ('location' in globalThis) afterDelay('asking about a call', DELAY_MS, ask);
  else afterTask('asking about a call', ask);
}

/** Asks whether a call may have failed, in a way that is cheaper than repeating it. */
export type QuickCheck = () => Promise<boolean>;

function quickCheckOf(device: TrackedDevice, call: Call, made: unknown): QuickCheck | undefined {
  const { creates = '', effect } = call.method.spec;
  // Compiling a pipeline again is costly. Asking for its first layout is not, and fails if the pipeline is invalid.
  if (nativesOf(creates).getBindGroupLayout) {
    return async () =>
      (await device.inPrivateScopes(() => callNative(creates, 'getBindGroupLayout', made, [0]))) !== null;
  }
  if (effect !== 'configure') return undefined;
  // Repeating configure() takes a canvas of our own. So it is done only if an error has come, or a scope may have
  // hidden one.
  const inScope = device.innermostScope !== null;
  return async () => {
    await device.eventsSent();
    return inScope || device.lastUnguardedError > call.time;
  };
}

/** The questions that are waiting to be put to one device. */
export class LateQuestions {
  private readonly waiting: ((lastChance: boolean) => Promise<void>)[] = [];

  constructor(private readonly device: TrackedDevice) {}

  /** The error that `call`, which gave `made`, has raised. */
  about(call: Call, made: unknown, quickCheck = quickCheckOf(this.device, call, made)): Promise<GPUError | null> {
    const answer = deferred<GPUError | null>();
    const ask = async (lastChance: boolean): Promise<GPUError | null> => {
      const mayHaveFailed = quickCheck?.() ?? true;
      return lastChance || (await mayHaveFailed) ? await errorOfRepeat(this.device, call) : null;
    };
    const run = async (lastChance: boolean): Promise<void> =>
      answer.resolve((await fencedAsync('asking about a call', () => ask(lastChance))) ?? null);
    if (this.waiting.push(run) === 1) later(() => this.askNow());
    return answer.promise;
  }

  /** With `lastChance`, the device is about to be destroyed, so there is no time to wait for the quick check. */
  askNow(lastChance = false): void {
    for (const ask of this.waiting.splice(0)) void ask(lastChance);
  }
}
