import type { ErrorFilter } from '../../report/types';
import type { Call } from './call';
import type { TrackedDevice } from './device';

/** One error scope that the page has pushed. */
export class PageScope {
  /** For each filter, the scope that catches such an error: this one, or the nearest one around it. */
  readonly catchers: Partial<Record<ErrorFilter, PageScope>>;
  popped: Call | null = null;

  constructor(
    readonly device: TrackedDevice,
    readonly filter: ErrorFilter,
    readonly parent: PageScope | null,
    /** Null when it was pushed while we were not recording. */
    readonly pushed: Call | null,
  ) {
    this.catchers = { ...parent?.catchers, [filter]: this };
  }
}
