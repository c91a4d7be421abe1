import { host } from './host';

const MOST_LOGGED = 10;
let faults = 0;

/** A fault of ours costs a detail of the report and must never reach the page. */
export function fault(error: unknown): void {
  if (faults++ < MOST_LOGGED) host().debug('WebGPU Errors: internal fault', error);
}

export function fenced<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    fault(error);
    return undefined;
  }
}
