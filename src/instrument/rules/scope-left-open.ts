import type { Location, Problem } from '../../report/types';
import type { Failure } from '../model/failure';
import type { PageScope } from '../model/page-scope';
import { Set } from '../platform/builtins';
import { perObject } from '../platform/per-object';
import { locationOf, stackFramesOf } from '../platform/trace';
import type { ReportedAdvice, Rule } from './engine/rule';

const NEVER_POPPED = 'This error scope was still open when its task ended, and has not been popped.';
const HELD =
  'This error scope was held open across an await or a timer, so it also caught the errors of whatever ran in between.';
const FIX = 'Pop the scope before the first await, and await the promise from popErrorScope() afterwards.';
const SWALLOWED = 'swallowed the error of';

interface Watched {
  advice?: ReportedAdvice;
  /** The problems of other code that the scope has caught. */
  swallowed: Set<Problem>;
}

/** A scope is meant for the errors that are raised within the function that pushed it. Any other is unrelated. */
function isUnrelated({ call }: Failure, scope: PageScope): boolean {
  const pusher = locationOf(scope.pushed?.trace);
  const isPusher = (frame: Location): boolean => frame.url === pusher?.url && frame.function === pusher.function;
  return !pusher?.function || !stackFramesOf(call?.trace).some(isPusher);
}

export const rule: Rule = {
  meta: {
    id: 'scope-left-open',
    finds: 'A scope still open when its task ends, with the errors raised outside the function that pushed it',
    locatedAt: 'The push',
  },
  create(context) {
    const watchOf = perObject<PageScope, Watched>(() => ({ swallowed: new Set() }));
    return {
      onScopePush(scope) {
        context.afterTask(() => {
          if (scope.popped || scope.device.loss) return;
          const watch = watchOf(scope);
          watch.advice = context.report({ call: scope.pushed!, message: NEVER_POPPED, fix: FIX });
          for (const problem of watch.swallowed) watch.advice.addProblem(SWALLOWED, problem);
        });
      },
      onScopePop(scope) {
        watchOf(scope).advice?.setMessage(HELD);
      },
      onFailure({ failure, problem }) {
        const watch = failure.scope && watchOf(failure.scope);
        if (!watch || watch.swallowed.has(problem) || !isUnrelated(failure, failure.scope!)) return;
        watch.swallowed.add(problem);
        watch.advice?.addProblem(SWALLOWED, problem);
      },
    };
  },
};
