import { callNative } from '../platform/natives';
import { lookUp } from '../model/objects';
import { browser } from '../platform/browser';
import { whenSettled } from '../platform/promises';
import { isObject } from '../platform/realm';
import { noteRejection } from './exceptions';
import type { Behaviour } from './guard';
import type { Services } from './services';

function mapStateOf(buffer: unknown): GPUBufferMapState | undefined {
  return lookUp(buffer)?.type === 'GPUBuffer' ? (buffer as GPUBuffer).mapState : undefined;
}

/**
 * If the browser rejects mapAsync within the call, the page must get that very promise, since one of ours would settle
 * a microtask later. We cannot put a handler on it either, which would hide `unhandledrejection`. So we learn the
 * reason by making the same call again.
 */
export const mapAsync = (services: Services): Behaviour => ({
  before(context, buffer) {
    const { call, device, forwarded } = context;
    const before = mapStateOf(buffer);
    // Converting an object to a number would run the page's code a second time.
    if (!device || !before || forwarded.some((value) => isObject(value) || typeof value === 'function'))
      return undefined;
    return () => {
      const atOnce = before === 'mapped' ? browser.rejectsMappedAtOnce : mapStateOf(buffer) === before;
      if (!atOnce) return;
      context.keepPromise = true;
      void device.inPrivateScopes(() => {
        const again = callNative('GPUBuffer', 'mapAsync', buffer, forwarded) as Promise<unknown>;
        void whenSettled(
          'recording a promise',
          again,
          ({ rejected, value }) => rejected && noteRejection(services, call, value),
        );
      });
    };
  },
});
