/** Advice about an error scope that a dependency pushed. The user cannot act on it, so it must not fail their check. */
import { isOwnFrame } from './names';
import { isScopeRule } from './rules';
import type { Problem } from './types';

export const DEPENDENCY_ADVICE_NOTE = 'A dependency pushed this scope, so the fix is for its authors.';

/**
 * Only the frame that called pushErrorScope counts. A push in the user's callback is theirs, even if an engine called
 * it.
 */
export function isDependencyAdvice({ advice, location }: Problem): boolean {
  return advice !== undefined && isScopeRule(advice.rule) && location !== null && !isOwnFrame(location);
}
