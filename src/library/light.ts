/** `webgpu-errors/light`: `watch` for production, with light mode's code alone. */

import { Array, setTimeout, String, TypeError } from '../light/builtins';
import { EXTRAS, type Extra } from '../light/extras';
import { createLog } from '../light/log';
import { observe, type Observed } from '../light/observer';
import { limitTo } from '../light/time';
import { createWriter } from '../light/writer';
import type { ProblemListener, WatchedProblem, Watcher as FullWatcher, WatchOptions as FullOptions } from './index';

export type * from '../report/types';
export type { Extra, ProblemListener, WatchedProblem };

/** `stacks` and `disabledAdvice` change nothing here. They are accepted so that only the import has to change. */
export interface WatchOptions extends Pick<FullOptions, 'onProblem' | 'maxPerMinute' | 'stacks' | 'disabledAdvice'> {
  mode?: 'light';
  /** What to report beside root errors without shader text and without the secrets of URLs. */
  include?: readonly Extra[];
}

export type Watcher = Pick<FullWatcher, 'onProblem' | 'report' | 'stop'>;

function check(isValid: boolean, name: string, expected: string, value: unknown): void {
  if (!isValid) throw new TypeError(`WebGPU Errors: "${name}" must be ${expected}, not ${String(value)}.`);
}

/** Starts watching. Call it before the first requestDevice(). Where there is no WebGPU, its report stays empty. */
export function watch(options: WatchOptions = {}): Watcher {
  check(!!options && typeof options === 'object', 'options', 'an object', options);
  const { mode = 'light', maxPerMinute = 20, include = [], onProblem } = options;
  const { explain } = options as FullOptions;
  check(mode === 'light', 'mode', `'light' in webgpu-errors/light`, mode);
  check(!explain, 'explain', 'false in webgpu-errors/light', explain);
  check(typeof maxPerMinute === 'number' && maxPerMinute >= 1, 'maxPerMinute', 'a number of at least 1', maxPerMinute);
  const areExtras = Array.isArray(include) && include.every((each: Extra) => EXTRAS.includes(each));
  check(areExtras, 'include', `an array with any of ${EXTRAS.join(', ')}`, include);

  const extras = [...include] as Extra[];
  const writer = createWriter(extras);
  const log = createLog(extras, writer.problem);
  let left: Promise<Observed> | undefined;
  let listeners: ((problem: WatchedProblem) => Promise<void>)[] = [];

  function listen(listener: ProblemListener): () => void {
    check(typeof listener === 'function', 'onProblem', 'a function', listener);
    const isAllowed = limitTo(maxPerMinute);
    const tell = async (problem: WatchedProblem): Promise<void> => {
      // Outside the page's call, and yet before a page that is being left has gone.
      // eslint-disable-next-line @typescript-eslint/await-thenable -- Awaiting no promise waits for one microtask.
      await undefined;
      try {
        if (!left && isAllowed()) listener(writer.publish(problem));
      } catch (error) {
        // The listener is the page's code, so its exception is the page's too, and no fault of ours.
        setTimeout(() => {
          throw error;
        });
      }
    };
    listeners.push(tell);
    return () => void (listeners = listeners.filter((other) => other !== tell));
  }
  if (onProblem) listen(onProblem);

  const settle = observe((finding) => {
    const problem = log.add(finding);
    if (problem) for (const tell of listeners) void tell({ ...problem, adapter: finding.device?.adapter ?? null });
  }, include.includes('warnings'));

  return {
    onProblem: listen,
    report: async () => writer.report(log, await (left ?? settle())),
    stop: () => void (left ??= settle(true)),
  };
}
