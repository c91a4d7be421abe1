/** A fault is a failure of the recorder itself. It must never reach the page, and never pass in silence. */
import { debug, String } from './builtins';

const MOST_LOGGED = 10;
const LONGEST_TEXT = 500;

/** One count for the whole document or worker, since `fenced` is used by code that knows no recorder. */
export const faults = {
  count: 0,
  /** The step and the error of the first one. */
  first: '',
  /** Set by the recorder, which copies the count into its record. */
  onFault: (): void => undefined,
};

/** `step` says what we were doing, such as `rule not-requested` or `replaying commands`. */
export function fault(step: string, error: unknown): void {
  faults.count++;
  faults.first ||= step;
  try {
    if (faults.count === 1) faults.first = `${step}: ${String(error)}`.slice(0, LONGEST_TEXT);
    if (faults.count <= MOST_LOGGED) debug('WebGPU Errors: internal fault', error, step);
    faults.onFault();
  } catch {
    // The error has no text, or the record is what has failed. It is counted, and the next report will have it.
  }
}

/** Runs `work`, and counts an exception as a fault instead of letting it reach the page. */
export function fenced<T>(step: string, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    fault(step, error);
    return undefined;
  }
}

/** Like `fenced`, for asynchronous work. The promise is never rejected. */
export async function fencedAsync<T>(step: string, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    fault(step, error);
    return undefined;
  }
}
