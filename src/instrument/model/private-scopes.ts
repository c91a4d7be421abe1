import type { ErrorFilter } from '../../report/types';
import { nativesOf } from '../platform/natives';

/**
 * Error scopes that we push on a device for ourselves. They bypass our wrappers, so they are not taken for the page's.
 */
export class PrivateScopes {
  /** These are bound functions, which add no frame to the stack that Firefox records for each promise. */
  readonly push: (filter: ErrorFilter) => void;
  readonly pop: () => Promise<GPUError | null>;

  constructor(readonly native: GPUDevice) {
    const { pushErrorScope, popErrorScope } = nativesOf('GPUDevice');
    this.push = pushErrorScope!.bind(native);
    this.pop = popErrorScope!.bind(native) as PrivateScopes['pop'];
  }

  /**
   * Runs calls of our own so that none of their errors reaches the page. Gives one such error, a validation error if
   * any.
   */
  inPrivateScopes(work: () => void): Promise<GPUError | null> {
    for (const filter of ['internal', 'out-of-memory', 'validation'] as const) this.push(filter);
    let caught: Promise<GPUError | null>;
    try {
      work();
    } finally {
      caught = firstError([this.pop(), this.pop(), this.pop()]);
    }
    return caught;
  }
}

/** They settle in order, so each is awaited before a rejection could count as unhandled. */
async function firstError(pops: Promise<GPUError | null>[]): Promise<GPUError | null> {
  let first: GPUError | null = null;
  for (const pop of pops) {
    try {
      const error = await pop;
      first ??= error;
    } catch {
      // A browser may reject the pops of a lost device.
    }
  }
  return first;
}
