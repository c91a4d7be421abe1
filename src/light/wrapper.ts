/** What replaces one of WebGPU's methods. */
import { capture, type Captured } from '../instrument/platform/capture-stack';
import { origins } from '../instrument/platform/origins';
import type { Patch } from '../instrument/platform/patch';
import type { AnyFunction } from '../instrument/platform/realm';
import { Error, Object, String, Symbol } from './builtins';
import { isGone, watchDevice, watched, type WatchedDevice } from './device';
import { fenced, fencedAsync, unlessRejected } from './faults';
import type { Finding } from './finding';
import { findingOf, questionAbout } from './questions';
import { tell } from './shared';
import { framesOf } from './stacks';
import { stamp } from './time';

const NO_ADAPTER = 'requestAdapter() gave null: no adapter fits these options.';

/** A device that is older than the watcher is watched from its first wrapped call on. */
function deviceOf(self: unknown): WatchedDevice | undefined {
  const object = Object(self) as GPUDevice & Record<symbol, unknown>;
  // The prototype has the tag too.
  const isDevice = object[Symbol.toStringTag] === 'GPUDevice' && !Object.hasOwn(object, Symbol.toStringTag);
  return watched.get(object) ?? (isDevice ? watchDevice(object) : undefined);
}

function hearAnswer(device: WatchedDevice | undefined, error: unknown): void {
  if (error) device?.hear({ ...findingOf(error as GPUError), scope: true, delivered: 1 });
}

/** `onObject` is given each adapter and device before the page has it. */
export function wrap(
  type: string,
  key: string,
  original: AnyFunction,
  patch: Patch,
  onObject: (object: object) => void,
): AnyFunction {
  function fail(
    kind: 'exception' | 'rejection',
    device: WatchedDevice | undefined,
    stack: Captured,
    reason: unknown,
  ): string {
    const { message = reason, name } = Object(reason) as Partial<Error>;
    const finding: Finding = {
      kind,
      call: `${type}.${key}`,
      message: String(message),
      errorName: name && String(name),
      stack: framesOf(stack),
      time: stamp(),
      // A browser may reject whatever was under way when the device went.
      causedBy: device && isGone(device) && /^(Operation|Abort)Error/.test(name!),
    };
    if (device) device.hear(finding);
    else tell(finding);
    return finding.message;
  }

  /**
   * Settles as the browser's promise does, and is what the page gets. A handler on the browser's own would count as
   * handling its rejection, and hide `unhandledrejection`.
   */
  async function relay(promise: unknown, self: unknown, stack: Captured): Promise<unknown> {
    const device = watched.get(self as object);
    try {
      const value = await promise;
      fenced(() => {
        if (key === 'popErrorScope') hearAnswer(device, value);
        else if (!value) fail('rejection', device, stack, NO_ADAPTER);
        else if (!device) {
          origins.set(value, self);
          onObject(value);
        }
        if (key === 'requestDevice') watchDevice(value as GPUDevice, framesOf(stack));
      });
      return value;
    } catch (reason) {
      fenced(() => fail('rejection', device, stack, reason));
      throw reason;
    }
  }

  /** Gives what the page is to get. */
  function afterCall(self: unknown, argument: unknown, value: unknown): unknown {
    const device = watched.get(self as object);
    if (key === 'pushErrorScope') device?.scopes.push(argument);
    // The pop of an open scope is no mistake whatever comes of it, so the page can have the browser's own promise.
    else if (key === 'popErrorScope' && device?.scopes.pop())
      void fencedAsync(async () => hearAnswer(device, await unlessRejected(value)));
    else if (/^request|^pop|Async/.test(key)) return relay(value, self, capture(wrapper));
    else if (value) device?.add(questionAbout(device, key, argument, value, capture(wrapper)));
    return value;
  }

  // Written as a method, so that like the browser's own it is no constructor. Each stack is captured from beneath it,
  // and so has none of our frames, whichever file we are bundled into.
  const { wrapper } = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      if (!patch.active) return original.apply(this, args);
      const device = fenced(() => deviceOf(this));
      if (device && key === 'destroy') {
        device.askNow();
        device.destroyed ??= fenced(() => framesOf(capture(wrapper)));
      }
      let value: unknown;
      try {
        value = original.apply(this, args);
      } catch (error) {
        fenced(() => {
          const message = fail('exception', device, capture(wrapper), error);
          // Only Chromium's own exceptions name the method like this. Their stack is to start at the page's call.
          if (message.includes(`'${key}' on`)) Error.captureStackTrace(error as Error, wrapper);
        });
        throw error;
      }
      return fenced(() => afterCall(this, args[0], value)) ?? value;
    },
  };
  return wrapper;
}
