import { Map } from '../../instrument/platform/builtins';
import { isCounted } from '../../protocol/counted';
import type { Update } from '../../protocol/messages';
import { MAX_COUNTED } from '../../protocol/summary';

/** The signatures of one record's problems that the badge counts. The background takes away those that are muted. */
export class CountedProblems {
  readonly #byId = new Map<string, string>();

  get signatures(): string[] {
    return [...this.#byId.values()];
  }

  /** True if the update has changed the signatures. A repeat does not. */
  apply({ reset, problems }: Update): boolean {
    const byId = this.#byId;
    let changed = reset && byId.size > 0;
    if (reset) byId.clear();
    for (const problem of problems) {
      const { id, signature } = problem;
      if (!isCounted(problem)) changed = byId.delete(id) || changed;
      else if (byId.get(id) !== signature && (byId.has(id) || byId.size < MAX_COUNTED)) {
        byId.set(id, signature);
        changed = true;
      }
    }
    return changed;
  }
}
