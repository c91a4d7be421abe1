/**
 * Each workload sets itself up and returns `{ device, frame }`, where `frame` encodes and submits one frame. It may add:
 * - `afterWait`, the rest of a frame that reads results back. `frame` then returns the promise of those results.
 * - `fails: true`, if every frame is meant to fail validation.
 */
import * as draws from './workloads/draws.js';
import * as engines from './workloads/engines.js';
import { watchErrors } from './workloads/errors.js';
import * as kernels from './workloads/kernels.js';
import * as methods from './workloads/methods.js';
import * as transfers from './workloads/transfers.js';

const WORKLOADS = { ...draws, ...kernels, ...transfers, ...methods, ...engines };

function time(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** Sets a workload up, and returns a function that runs frames and returns the wall time spent inside them. */
export async function prepare(name, scale) {
  const { device, frame, afterWait, fails = false } = await WORKLOADS[name](scale);
  const checkErrors = watchErrors(device, fails);
  return async (frames) => {
    let inside = 0;
    for (let i = 0; i < frames; i++) {
      const start = performance.now();
      const waiting = frame();
      inside += performance.now() - start;
      if (waiting) await waiting;
      if (afterWait) inside += time(afterWait);
      else await device.queue.onSubmittedWorkDone();
    }
    await checkErrors();
    return inside;
  };
}
