/** What a user can tell the check of a test, in Playwright and in Vitest alike. */
import { activate, checkRecordingOptions, refuse, type RecordingOptions } from '../library/options';
import type { Simulation } from '../protocol/simulation';
import { parsePattern, type Pattern } from '../report/patterns';
import type { Problem } from '../report/types';

/**
 * Text to find, in any case and with `*` for anything, or a regular expression. It is tried on a problem's message, call,
 * labels, advice rule and `file:line`. A function is given the whole problem.
 */
export type ProblemPattern = string | RegExp | ((problem: Problem) => boolean);

export interface CheckOptions extends RecordingOptions {
  /** `error` by default. `warning` includes advice. */
  failOn?: 'error' | 'warning';
  /** Errors that the page's own error scopes catch do not fail. */
  allowCaught?: boolean;
  /** Problems that are left out, with those that follow from them. */
  ignore?: readonly ProblemPattern[];
  /** Paths that are an engine's, so that your own line leads. */
  engines?: readonly (string | RegExp)[];
  /** Failures to cause from the start. */
  simulate?: Simulation | readonly Simulation[];
  /** The project's folder, in which the files behind URLs are looked for. Only Playwright needs it. */
  root?: string;
}

const NAMES = ['failOn', 'allowCaught', 'ignore', 'engines', 'disabledAdvice', 'explain', 'simulate', 'root'];

/** `name` is the option or the function that was given it. */
export function toPattern(name: string, given: unknown): Pattern {
  // `search` keeps no position between calls, as `test` does with the flag `g`.
  if (given instanceof RegExp) return (text) => text.search(given) >= 0;
  if (typeof given !== 'string') refuse(name, 'given text or a regular expression', given);
  try {
    return parsePattern(given);
  } catch (error) {
    throw new TypeError(`WebGPU Errors: "${name}" cannot use '${given}'. ${(error as Error).message}`, {
      cause: error,
    });
  }
}

export function checkPatterns(name: string, patterns: readonly ProblemPattern[]): void {
  for (const pattern of patterns) if (typeof pattern !== 'function') toPattern(name, pattern);
}

/** A misspelt option is refused, since the check would otherwise differ from what its user believes. */
export function checkOptions(options: CheckOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    refuse('options', 'an object', options);
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown) throw new TypeError(`WebGPU Errors: there is no option "${unknown}". Use ${NAMES.join(', ')}.`);
  const { failOn = 'error', allowCaught = false, ignore = [], engines = [], simulate = [], root = '.' } = options;
  if (failOn !== 'error' && failOn !== 'warning') refuse('failOn', `'error' or 'warning'`, failOn);
  if (typeof allowCaught !== 'boolean') refuse('allowCaught', 'true or false', allowCaught);
  if (typeof root !== 'string') refuse('root', 'the path of a folder', root);
  for (const [name, list] of Object.entries({ ignore, engines })) {
    if (!Array.isArray(list)) refuse(name, 'an array of patterns', list);
  }
  checkPatterns('ignore', ignore);
  for (const engine of engines) toPattern('engines', engine);
  activate([simulate]);
  checkRecordingOptions(options);
}
