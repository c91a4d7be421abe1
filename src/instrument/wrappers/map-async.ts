import { callNative } from '../platform/natives';
import { lookUp } from '../objects';
import { browser } from '../platform/browser';
import { whenSettled } from '../platform/promises';
import { isObject } from '../platform/realm';
import type { Runner } from './detailed';
import { guarded } from './guard';
import { noteRejection } from './outcome';

function mapStateOf(buffer: unknown): GPUBufferMapState | undefined {
  return lookUp(buffer)?.type === 'GPUBuffer' ? (buffer as GPUBuffer).mapState : undefined;
}

/**
 * A promise that is rejected within the call must be the browser's own, since any other settles a microtask later. A
 * handler of ours would hide `unhandledrejection`, so the reason comes from making the same call again.
 */
export const mapAsync: Runner = guarded({
  before(context, buffer) {
    const { call, state, forwarded } = context;
    const before = mapStateOf(buffer);
    // Converting an object to a number would run the page's code a second time.
    if (!state || !before || forwarded.some((value) => isObject(value) || typeof value === 'function'))
      return undefined;
    return () => {
      const atOnce = before === 'mapped' ? browser.rejectsMappedAtOnce : mapStateOf(buffer) === before;
      if (!atOnce) return;
      context.keepPromise = true;
      void state.privately(() => {
        const again = callNative('GPUBuffer', 'mapAsync', buffer, forwarded) as Promise<unknown>;
        void whenSettled('recording a promise', again, ({ rejected, value }) => rejected && noteRejection(call, value));
      });
    };
  },
});
