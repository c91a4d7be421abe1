/** The classic script for a page or a worker. Running it starts recording. */
import { attach } from '../instrument';
import { Array, Error, Object, TypeError } from '../instrument/platform/builtins';
import { Explainer } from '../page/explainer';
import { joinPanel } from '../page/join-panel';
import type { Simulation } from '../protocol/simulation';
import type { Explanation, Mode, Problem, Report } from '../report/types';
import {
  activate,
  checkExplainOptions,
  TOO_OLD_TO_SIMULATE,
  type ExplainOptions,
  type RecordingOptions,
} from './options';

export type * from '../report/types';
export type { ExplainOptions, Simulation };

/** Each stays as it is unless given. */
export interface StandaloneSettings extends RecordingOptions {
  /** `recording` at the start. `light` wraps no per-frame call, and `idle` only hears uncaptured errors. */
  mode?: Mode;
  /** Whether the debugger stops at the first error, or at every one. */
  pause?: 'off' | 'first' | 'every';
  /** Whether errors that the page's own scopes catch, and muted problems, pause too. */
  pauseOnCaught?: boolean;
  pauseOnMuted?: boolean;
  /** The signatures of muted problems. They are still recorded. */
  muted?: string[];
  /** `always` takes a stack on every call, which is slow on a draw-heavy page. */
  stacks?: 'auto' | 'always';
  /** The same as calling `simulate` with these. */
  simulate?: readonly Simulation[];
}

export interface Standalone {
  /** Everything so far. Waits until the errors of all calls so far have been reported and traced to their lines. */
  report(): Promise<Report>;
  configure(settings?: StandaloneSettings): void;
  /** "Why is nothing drawn?": examines the next frame that draws, and lists each draw in it that leaves nothing. */
  explain(options?: ExplainOptions): Promise<Explanation>;
  /** Causes these failures from now on, in place of the earlier ones. With none, it ends them. */
  simulate(...what: (Simulation | readonly Simulation[])[]): void;
  /** Calls `listener` once for each new problem, not for its repeats. Returns a function that removes it. */
  onProblem(listener: (problem: Problem) => void): () => void;
}

declare global {
  /** Defined by the script `webgpu-errors/standalone`. */
  var webgpuErrors: Standalone;
}

function checkMode(name: 'explain' | 'simulate', mode: Mode): void {
  if (mode === 'recording') return;
  const why = name === 'explain' ? ', since no other mode sees draws' : '';
  throw new TypeError(`WebGPU Errors: "${name}" needs the mode 'recording'${why}.`);
}

if (!Object.hasOwn(globalThis, 'webgpuErrors')) {
  const client = attach();
  const explainer = new Explainer(client);
  let mode: Mode = 'recording';

  function configure({ simulate: what, ...settings }: StandaloneSettings = {}): void {
    // The recorder takes simulations that have been checked and have an id, never the user's own list.
    const simulate = what === undefined ? undefined : activate(Array.isArray(what) ? what : [what]);
    if (settings.explain === true) checkMode('explain', settings.mode ?? mode);
    if (simulate?.length) {
      checkMode('simulate', settings.mode ?? mode);
      if (!client.loseDevices) throw new Error(TOO_OLD_TO_SIMULATE);
    }
    client.configure({ ...settings, simulate });
    mode = settings.mode ?? mode;
    if (settings.explain) explainer.explainFirstFrames();
  }

  globalThis.webgpuErrors = {
    report: () => explainer.report(),
    configure,
    async explain(options) {
      const { timeout, signal, onProgress } = checkExplainOptions(options);
      checkMode('explain', mode);
      return await explainer.explain(timeout, signal, onProgress);
    },
    simulate: (...what) => configure({ simulate: what.flat() }),
    onProblem: (listener) => client.onProblem((problem) => listener(problem)),
  };
  joinPanel(attach, { announce: true });
}
