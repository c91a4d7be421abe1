import type { ErrorFilter } from '../report/types';
import { nativesOf } from './platform/natives';
import { orElse } from './platform/promises';

/** The browser's own error scopes on one device, past our wrappers. */
export class PrivateScopes {
  /** Bound, these add no frame to the stack that Firefox records for each promise. */
  readonly push: (filter: ErrorFilter) => void;
  readonly pop: () => Promise<GPUError | null>;

  constructor(readonly device: GPUDevice) {
    const { pushErrorScope, popErrorScope } = nativesOf('GPUDevice');
    this.push = pushErrorScope!.bind(device);
    this.pop = popErrorScope!.bind(device) as PrivateScopes['pop'];
  }

  /** Runs calls of our own so that no error of theirs reaches the page, and gives their first, validation errors first. */
  privately(work: () => void): Promise<GPUError | null> {
    for (const filter of ['internal', 'out-of-memory', 'validation'] as const) this.push(filter);
    let pops: Promise<GPUError | null>[];
    try {
      work();
    } finally {
      pops = [orElse(this.pop(), null), orElse(this.pop(), null), orElse(this.pop(), null)];
    }
    return firstError(pops);
  }
}

async function firstError(pops: Promise<GPUError | null>[]): Promise<GPUError | null> {
  for (const pop of pops) {
    const error = await pop;
    if (error) return error;
  }
  return null;
}
