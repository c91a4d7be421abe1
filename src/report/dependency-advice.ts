/** Advice about a call that a dependency made. The user may be unable to act on it, so it must not fail their check. */
import { isOwnFrame } from './names';
import { isForCaller, isScopeRule } from './rules';
import type { Problem } from './types';

/** Only the frame that made the call counts. A call in the user's callback is theirs, even if an engine called that. */
export function isDependencyAdvice({ advice, location }: Problem): boolean {
  return advice !== undefined && isForCaller(advice.rule) && location !== null && !isOwnFrame(location);
}

export const dependencyAdviceNote = ({ advice }: Problem): string =>
  advice && isScopeRule(advice.rule)
    ? 'A dependency pushed this scope, so the fix is for its authors.'
    : 'A dependency made this call. It may be its own doing, or come from what your code gave it.';
