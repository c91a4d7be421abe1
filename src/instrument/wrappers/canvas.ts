/**
 * The browser validates a canvas's size where no scope of ours can be, so the error of an empty or huge canvas is found
 * by asking.
 */
import { errorOfRepeat } from '../diagnose/rebuild';
import { headline } from '../diagnose/same-error';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { markRefused } from '../model/failure';
import { browser } from '../platform/browser';
import { Object, stringify, WeakMap } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import type { Behaviour } from './guard';
import type { Services } from './services';

export const configure: Behaviour = {
  after({ call, device }, _, context) {
    const { width, height } = (context as GPUCanvasContext).canvas;
    if (call.target) call.target.canvasSize = [width, height];
    if (device) device.hasCanvas = true;
  },
};

/**
 * Repeats the creation of a canvas texture, whose error the browser gives directly to the page, and records that error
 * at this getCurrentTexture(). `sent` resolves once the page has got the browser's.
 */
function askAboutTexture(
  { problems, unguarded }: Services,
  device: TrackedDevice,
  call: Call,
  sent: Promise<null>,
): void {
  const innermost = device.innermostScope;
  const error = fencedAsync('asking about a canvas', () => errorOfRepeat(device, call)) as Promise<GPUError | null>;
  device.verdicts.add([error, sent], call.time, (found) => {
    if (!found || (browser.validatesCanvasOnResize && call.after!.refused)) return;
    const failure = markRefused(call, found, device, innermost);
    // After its first line, Chromium's message names our createTexture, which the page never called.
    const ownWording = browser.validatesCanvasOnResize ? found.message : headline(found.message);
    failure.message = unguarded.wordingOf(failure) ?? ownWording;
    unguarded.expect(failure, browser.refusesEmptyCanvasTwice);
    problems.recordInOrder(failure);
  });
}

/** Ties a canvas texture to the configure() behind it, and notes what a twin of it needs. */
export function currentTexture(services: Services): Behaviour {
  /** By the configure() behind it: the getCurrentTexture() that first met the canvas at its present, refused size. */
  const firstRefused = new WeakMap<Call, Call>();

  /** Firefox raises one error when the canvas is resized, which all textures of that size then follow from. */
  function askAboutSize(device: TrackedDevice, call: Call, size: number[]): void {
    const configured = call.after!;
    const first = firstRefused.get(configured);
    if (size.every((side) => side > 0 && side <= device.granted.limits.maxTextureDimension2D!)) {
      firstRefused.delete(configured);
    } else if (first && stringify(first.result!.canvasDescriptor!.size) === stringify(size)) {
      device.verdicts.add([], call.time, () => Object.assign(call, { refused: first.refused, failure: first.failure }));
    } else {
      firstRefused.set(configured, call);
      askAboutTexture(services, device, call, device.eventsSent());
    }
  }

  return {
    detail({ target, time }, self) {
      const { width, height } = target?.canvasSize ? (self as GPUCanvasContext).canvas : { width: 0, height: 0 };
      return `${width} ${height} ${target?.latest(time, 'configure', 'unconfigure')?.time}`;
    },
    before(context, self) {
      const { device, call } = context;
      // Chromium raises two errors for an empty canvas, and a scope of ours would swallow the second. Inside a scope of
      // the page's that does not matter, since the page gets only the first anyway.
      if (!browser.refusesEmptyCanvasTwice || !call.target?.canvasSize || device?.innermostScope?.catchers.validation)
        return undefined;
      const { width, height } = (self as GPUCanvasContext).canvas;
      if (width === 0 || height === 0) context.unguarded = true;
      return undefined;
    },
    after({ call, device, unguarded }, value) {
      const configured = call.target?.latest(call.time, 'configure');
      call.after = configured ?? null;
      const sent = unguarded && device && device.eventsSent();
      // This also applies without a result, since asking for the same texture again raises an error too.
      if (sent)
        device.verdicts.add([sent], call.time, services.delivery.channelOf(device).events.holdEventsOf(call.time));
      if (!call.result) return;
      const { width, height, format, usage } = value as GPUTexture;
      const viewFormats = (configured?.args[0] as Partial<GPUCanvasConfiguration> | undefined)?.viewFormats;
      call.result.canvasDescriptor = { size: [width, height], format, usage, viewFormats };
      if (!configured || !device) return;
      if (sent) askAboutTexture(services, device, call, sent);
      else if (browser.validatesCanvasOnResize) askAboutSize(device, call, [width, height]);
    },
  };
}
