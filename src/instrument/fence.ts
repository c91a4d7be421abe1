import { host } from './host';
import { store } from './record/store';

const MOST_LOGGED = 10;
let faults = 0;

/** A fault of ours costs a detail of the report and must never reach the page. */
export function fault(error: unknown): void {
  const counted = (store().source.faults ??= { count: 0, first: `recording a call: ${String(error)}` });
  counted.count++;
  store().touch();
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
