/** The options that `watch`, the standalone script and the automation helper share, and their checks. */
import { Array, String, TypeError } from '../instrument/platform/builtins';
import { randomId } from '../instrument/platform/random-id';
import type { AbortSignalLike } from '../protocol/abort-signal';
import { simulationFault, type ActiveSimulation, type Simulation } from '../protocol/simulation';
import { ruleIdFault, type RuleId } from '../report/rule-ids';
import type { Examination } from '../report/types';

export interface RecordingOptions {
  /** Examine the first frames that draw, as `explain()` does with the next one. It is for a page that draws only once. */
  explain?: boolean;
  /** The ids of rules that are to give no advice. */
  disabledAdvice?: RuleId[];
}

export interface ExplainOptions {
  /** How many milliseconds to wait for a frame that draws; 5,000 by default. It does not limit the examination itself. */
  timeout?: number;
  /** Ends the examination early. The promise then resolves with the state `cancelled`, and with what has been found. */
  signal?: AbortSignalLike;
  /** Called as the examination goes on, about ten times a second at most. */
  onProgress?: (examination: Examination) => void;
}

export const TOO_OLD_TO_CLEAR =
  'WebGPU Errors: an older copy started recording here first, and it cannot set earlier problems aside. ' +
  'Update the extension, and any other copy that the page loads.';

export const TOO_OLD_TO_SIMULATE =
  'WebGPU Errors: an earlier release, such as that of the extension, started first in this page and cannot simulate.';

const DEFAULT_TIMEOUT_MS = 5_000;
/** A timer with a longer delay fires at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

export function refuse(name: string, expected: string, value: unknown): never {
  const given = typeof value === 'string' ? `'${value}'` : String(value);
  throw new TypeError(`WebGPU Errors: "${name}" must be ${expected}, not ${given}.`);
}

export function checkRecordingOptions({ explain = false, disabledAdvice = [] }: RecordingOptions): void {
  if (typeof explain !== 'boolean') refuse('explain', 'true or false', explain);
  if (!Array.isArray(disabledAdvice)) refuse('disabledAdvice', 'an array of rule ids', disabledAdvice);
  for (const id of disabledAdvice) {
    const fault = ruleIdFault(String(id));
    if (fault) throw new TypeError(`WebGPU Errors: in "disabledAdvice", ${fault}`);
  }
}

/** Checks what a user has asked to simulate, as arguments or in one array, and gives each a new id. */
export function activate(given: readonly (Simulation | readonly Simulation[])[]): ActiveSimulation[] {
  return given.flat().map((what) => {
    const fault = simulationFault(what);
    if (fault) throw new TypeError(`WebGPU Errors: ${fault}`);
    return { id: randomId(), what };
  });
}

/** Gives the options with their defaults. */
export function checkExplainOptions(options: ExplainOptions = {}): ExplainOptions & { timeout: number } {
  if (typeof options !== 'object' || options === null) refuse('options', 'an object', options);
  const { timeout = DEFAULT_TIMEOUT_MS, signal, onProgress } = options;
  if (typeof timeout !== 'number' || !(timeout >= 0)) refuse('timeout', 'a number of milliseconds, 0 or more', timeout);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    refuse('signal', 'an AbortSignal', signal);
  if (onProgress !== undefined && typeof onProgress !== 'function') refuse('onProgress', 'a function', onProgress);
  return { timeout: timeout > LONGEST_DELAY_MS ? Infinity : timeout, signal, onProgress };
}
