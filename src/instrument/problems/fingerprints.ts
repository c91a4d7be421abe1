import { Map, Math } from '../platform/builtins';
import type { FailureFacts } from './failure-facts';

const MOST_KEPT = 512;
/**
 * A fingerprint that has not come for this many frames is no longer trusted, since another line may have taken its
 * place.
 */
const RECENT_FRAMES = 3;

/** For each fingerprint: the mistakes that have had it, and the last frame in which each did. */
export class Fingerprints<Mistake> {
  private readonly seen = new Map<string, Map<Mistake, number>>();

  note(mistake: Mistake, { fingerprint, failure }: FailureFacts): void {
    const mistakes = this.seen.get(fingerprint) ?? new Map<Mistake, number>();
    mistakes.set(mistake, Math.max(mistakes.get(mistake) ?? 0, failure.frame));
    this.seen.set(fingerprint, mistakes);
    if (this.seen.size > MOST_KEPT) this.seen.delete(this.seen.keys().next().value!);
  }

  forget(mistake: Mistake, { fingerprint }: FailureFacts): void {
    this.seen.get(fingerprint)?.delete(mistake);
  }

  seenWith({ fingerprint }: FailureFacts): Mistake[] {
    return [...(this.seen.get(fingerprint)?.keys() ?? [])];
  }

  isRecent(mistake: Mistake, { fingerprint, failure }: FailureFacts): boolean {
    return failure.frame - (this.seen.get(fingerprint)?.get(mistake) ?? -Infinity) <= RECENT_FRAMES;
  }
}
