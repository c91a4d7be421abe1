import type { Call } from '../calls/call';
import type { DeviceState } from '../devices';
import { errorOfRepeat } from '../diagnose/rebuild';
import { eventsSent, failureFromError } from '../error-scopes';
import { inOrder } from '../pending';
import { browser } from '../platform/browser';
import { Object, String, WeakMap } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { file } from '../problems/file';
import { expectUnguarded, messageAsHeard } from '../problems/unguarded';
import type { Behaviour } from './guard';

export const configure: Behaviour = {
  after({ call, state }, _, context) {
    const { width, height } = (context as GPUCanvasContext).canvas;
    if (call.target) call.target.canvasSize = [width, height];
    if (state) state.hasCanvas = true;
  },
};

/**
 * Finds the error of a texture for which the browser has given the page one by itself, and records it at this call.
 * `sent` resolves once the page has got the browser's.
 */
function askAboutTexture(state: DeviceState, call: Call, sent: Promise<null>): void {
  const innermost = state.top;
  const error = fencedAsync('asking about a canvas', () => errorOfRepeat(state, call)) as Promise<GPUError | null>;
  state.verdicts.add([error, sent], call.time, (found) => {
    if (!found || (browser.validatesCanvasOnResize && call.after!.refused)) return;
    const failure = failureFromError(found, call, state, innermost);
    failure.message = messageAsHeard(failure);
    expectUnguarded(failure, browser.refusesEmptyCanvasTwice);
    inOrder(() => file(failure));
  });
}

/** By the configure() behind it: the getCurrentTexture() that first met the canvas at its present, refused size. */
const refusedSince = new WeakMap<Call, Call>();

/** The browser has raised the error of this texture when the canvas was resized, where no scope of ours can be. */
function askAboutSize(state: DeviceState, call: Call, size: number[]): void {
  const configured = call.after!;
  const first = refusedSince.get(configured);
  if (size.every((side) => side > 0 && side <= state.granted.limits.maxTextureDimension2D!)) {
    refusedSince.delete(configured);
  } else if (first && String(first.result!.canvasDescriptor!.size) === String(size)) {
    state.verdicts.add([], call.time, () => Object.assign(call, { refused: first.refused, failure: first.failure }));
  } else {
    refusedSince.set(configured, call);
    askAboutTexture(state, call, eventsSent(state));
  }
}

/** Ties a canvas texture to the configure() behind it, and records what a twin of it needs. */
export const currentTexture: Behaviour = {
  before(context, self) {
    const { state, call } = context;
    // A scope of the page's would give it only the first error too.
    if (!browser.refusesEmptyCanvasTwice || !call.target?.canvasSize || state?.top?.catchers.validation)
      return undefined;
    const { width, height } = (self as GPUCanvasContext).canvas;
    if (width === 0 || height === 0) context.unscoped = true;
    return undefined;
  },
  after({ call, state, unscoped }, value) {
    const configured = call.target?.latest(call.time, 'configure');
    call.after = configured ?? null;
    const sent = unscoped && state && eventsSent(state);
    // Also without a result: the same texture, asked for again, raises an error too.
    if (sent) state.verdicts.add([sent], call.time, state.events.holdEventsOf(call.time));
    if (!call.result) return;
    const { width, height, format, usage } = value as GPUTexture;
    const viewFormats = (configured?.args[0] as Partial<GPUCanvasConfiguration> | undefined)?.viewFormats;
    call.result.canvasDescriptor = { size: [width, height], format, usage, viewFormats };
    if (!configured || !state) return;
    if (sent) askAboutTexture(state, call, sent);
    else if (browser.validatesCanvasOnResize) askAboutSize(state, call, [width, height]);
  },
};
