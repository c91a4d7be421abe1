import type { Call } from '../calls/call';
import type { DeviceState } from '../devices';
import { errorOfRepeat } from '../diagnose/rebuild';
import { failureFromError } from '../error-scopes';
import { inOrder } from '../pending';
import { browser } from '../platform/browser';
import { Math, Object, String, WeakMap } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { file } from '../problems/file';
import { expectUnguarded } from '../problems/unguarded';
import type { Behaviour } from './guard';

export const configure: Behaviour = {
  after({ call, state }, _, context) {
    const { width, height } = (context as GPUCanvasContext).canvas;
    if (call.target) call.target.canvasSize = [width, height];
    if (state) state.hasCanvas = true;
  },
};

/** By the configure() behind it: the getCurrentTexture() that first met the canvas at its present, refused size. */
const refusedSince = new WeakMap<Call, Call>();

/** The browser has raised the error of this texture when the canvas was resized, where no scope of ours can be. */
function askAboutSize(state: DeviceState, call: Call, [width, height]: number[]): void {
  const configured = call.after!;
  const first = refusedSince.get(configured);
  if (Math.min(width!, height!) > 0 && Math.max(width!, height!) <= state.granted.limits.maxTextureDimension2D!) {
    return void refusedSince.delete(configured);
  }
  if (first && String(first.result!.canvasDescriptor!.size) === String([width, height])) {
    return state.verdicts.add([], call.time, () =>
      Object.assign(call, { refused: first.refused, failure: first.failure }),
    );
  }
  refusedSince.set(configured, call);
  const innermost = state.top;
  const error = fencedAsync('asking about a canvas', () => errorOfRepeat(state, call));
  state.verdicts.add([error as Promise<GPUError | null>], call.time, (found) => {
    if (!found || configured.refused) return;
    const failure = failureFromError(found, call, state, innermost);
    expectUnguarded(failure);
    inOrder(() => file(failure));
  });
}

/** Ties a canvas texture to the configure() behind it, and records what a twin of it needs. */
export const currentTexture: Behaviour = {
  after({ call, state }, value) {
    const configured = call.target?.latest(call.time, 'configure');
    call.after = configured ?? null;
    if (!call.result) return;
    const { width, height, format, usage } = value as GPUTexture;
    const viewFormats = (configured?.args[0] as Partial<GPUCanvasConfiguration> | undefined)?.viewFormats;
    call.result.canvasDescriptor = { size: [width, height], format, usage, viewFormats };
    if (browser.validatesCanvasOnResize && configured && state) askAboutSize(state, call, [width, height]);
  },
};
