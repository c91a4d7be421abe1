import type { ErrorFilter } from '../report/types';
import { unlessRejected } from './faults';
import { natives } from './shared';

const FILTERS: ErrorFilter[] = ['internal', 'out-of-memory', 'validation'];

export type Caught = Promise<GPUError | null | undefined>;

/** Makes calls of our own so that none of their errors reaches the page, and gives one of those. */
export async function inPrivateScopes(device: GPUDevice, work?: () => unknown): Caught {
  for (const filter of FILTERS) natives.pushErrorScope!.call(device, filter);
  try {
    work?.();
  } catch {
    // The copy of a descriptor can lack a required member. The question then has no answer.
  }
  const pops = FILTERS.map(() => unlessRejected(natives.popErrorScope!.call(device) as Caught));
  return (await pops[0]) ?? (await pops[1]) ?? pops[2];
}
