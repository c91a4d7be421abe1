import { attach } from '../instrument';
import { Error, now, String, TypeError } from '../instrument/platform/builtins';
import { afterTask } from '../instrument/platform/clock';
import { RateLimiter } from '../instrument/platform/rate-limiter';
import { Explainer } from '../page/explainer';
import { joinPanel } from '../page/join-panel';
import type { Simulation } from '../protocol/simulation';
import type { AdapterInfo, Explanation, Problem, Report } from '../report/types';
import {
  activate,
  checkExplainOptions,
  checkRecordingOptions,
  TOO_OLD_TO_CLEAR,
  TOO_OLD_TO_SIMULATE,
  type ExplainOptions,
  type RecordingOptions,
} from './options';

export type * from '../report/types';
export type { ExplainOptions, Simulation };

export interface WatchOptions extends RecordingOptions {
  /**
   * `full` (the default) finds the line and the cause of every error. `light` wraps no per-frame call: it still sees
   * every uncaptured error, scope answer and device loss, but knows the line only for shaders, pipelines and layouts.
   */
  mode?: 'full' | 'light';
  /** `always` takes a stack on every call, which is slow on a draw-heavy page. */
  stacks?: 'auto' | 'always';
  /** How many problems listeners get at once, and then each minute; 20 by default. The rest are only in the report. */
  maxPerMinute?: number;
  onProblem?: ProblemListener;
}

/** A problem that can be understood without the rest of its report. */
export interface WatchedProblem extends Problem {
  /** Null when no device was involved. */
  adapter: AdapterInfo | null;
}

export type ProblemListener = (problem: WatchedProblem) => void;

export interface Watcher {
  /** Calls `listener` once for each new problem, not for its repeats. Returns a function that removes it. */
  onProblem(listener: ProblemListener): () => void;
  /** Everything so far, or since `clear`. Waits until the errors of all calls have been reported and traced to their lines. */
  report(): Promise<Report>;
  /** "Why is nothing drawn?": examines the next frame that draws, and lists each draw in it that leaves nothing. */
  explain(options?: ExplainOptions): Promise<Explanation>;
  /** Causes these failures from now on, in place of this watcher's earlier ones. With none, it ends them. */
  simulate(...what: (Simulation | readonly Simulation[])[]): void;
  /** Forgets this watcher's problems so far. One that comes again is new. The panel and other watchers keep theirs. */
  clear(): void;
  /** Puts WebGPU's own methods back. */
  stop(): void;
}

const NEEDS_FULL_MODE = `WebGPU Errors: "explain" needs the mode 'full', since light mode sees no draws.`;

/** Starts recording. Call it before the first requestDevice(). Where there is no WebGPU, its report stays empty. */
export function watch(options: WatchOptions = {}): Watcher {
  const { mode = 'full', stacks, maxPerMinute = 20, onProblem, explain, disabledAdvice } = options;
  if (mode !== 'full' && mode !== 'light') {
    throw new TypeError(`WebGPU Errors: "mode" must be 'full' or 'light', not ${String(mode)}.`);
  }
  if (typeof maxPerMinute !== 'number' || !(maxPerMinute >= 1)) {
    throw new TypeError(`WebGPU Errors: "maxPerMinute" must be a number of at least 1, not ${String(maxPerMinute)}.`);
  }
  checkRecordingOptions(options);
  if (explain && mode === 'light') throw new TypeError(NEEDS_FULL_MODE);
  const client = attach({
    settings: { mode: mode === 'full' ? 'recording' : 'light', stacks, disabledAdvice },
    isWatcher: true,
  });
  const explainer = new Explainer(client);
  let isStopped = false;
  try {
    if (explain) explainer.explainFirstFrames();
  } catch (error) {
    // The caller gets no watcher that it could stop.
    client.detach();
    throw error;
  }

  const listen = (listener: ProblemListener): (() => void) => {
    const limiter = new RateLimiter(maxPerMinute, maxPerMinute / 60, now);
    return client.onProblem((problem, device) => {
      if (maxPerMinute === Infinity || limiter.take()) listener({ ...problem, adapter: device?.adapter ?? null });
    });
  };
  if (onProblem) listen(onProblem);
  const leavePanel = joinPanel(attach, { announce: false });
  return {
    onProblem: listen,
    report: () => explainer.report(),
    async explain(given) {
      const { timeout, signal, onProgress } = checkExplainOptions(given);
      if (mode === 'light') throw new TypeError(NEEDS_FULL_MODE);
      if (isStopped) throw new Error('WebGPU Errors: this watcher has been stopped, so it cannot examine a frame.');
      return await explainer.explain(timeout, signal, onProgress);
    },
    simulate(...what) {
      const simulate = activate(what);
      if (mode === 'light') throw new TypeError(`WebGPU Errors: "simulate" needs the mode 'full'.`);
      if (isStopped) throw new Error('WebGPU Errors: this watcher has been stopped, so it cannot simulate.');
      if (!client.loseDevices) throw new Error(TOO_OLD_TO_SIMULATE);
      client.configure({ simulate });
    },
    clear() {
      if (isStopped) throw new Error('WebGPU Errors: this watcher has been stopped, so it cannot be cleared.');
      if (!client.startAfresh) throw new Error(TOO_OLD_TO_CLEAR);
      client.startAfresh();
    },
    stop() {
      if (!isStopped) explainer.cancel();
      isStopped = true;
      leavePanel();
      client.detach();
    },
  };
}

/**
 * Causes these failures from now on, and gives the function that ends them. It records meanwhile, as `watch` does, and
 * adds to what any watcher simulates.
 */
export function simulate(...what: (Simulation | readonly Simulation[])[]): () => void {
  const watcher = watch();
  try {
    watcher.simulate(...what);
  } catch (error) {
    watcher.stop();
    throw error;
  }
  let hasEnded = false;
  return () => {
    if (hasEnded) return;
    hasEnded = true;
    watcher.simulate();
    // A scope that the page pops later in this task must still get its error.
    afterTask('ending a simulation', () => watcher.stop());
  };
}
