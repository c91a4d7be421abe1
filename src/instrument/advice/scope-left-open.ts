import { LIMITS } from '../../report/limits';
import type { Problem } from '../../report/types';
import { framesOf, locationOf } from '../calls/trace';
import type { PageScope } from '../error-scopes';
import { afterFiling, type Failure } from '../explain/failure';
import { Set, WeakMap } from '../platform/builtins';
import { afterTask } from '../platform/clock';
import { store } from '../record/store';
import { advise, type Rule } from './rule';

const NEVER_POPPED = 'This error scope was still open when its task ended, and has not been popped.';
const HELD =
  'This error scope was held open across an await or a timer, so it also caught the errors of whatever ran in between.';

interface Watched {
  advice?: Problem;
  swallowed: Set<Problem>;
}

const watched = new WeakMap<PageScope, Watched>();

/** An error counts as the scope's own when it was raised beneath the function that pushed the scope. */
function isUnrelated({ call }: Failure, scope: PageScope): boolean {
  const pusher = locationOf(scope.pushed?.trace);
  const same = (frame: Problem['stack'][number]): boolean =>
    frame.url === pusher?.url && frame.function === pusher.function;
  return !pusher?.function || !framesOf(call?.trace).some(same);
}

function addSwallowed({ advice, swallowed }: Watched): void {
  if (!advice?.advice || !store().record.problems.has(advice.id)) return;
  for (const { id, call, location, stack } of swallowed) {
    if (advice.advice.problems.includes(id) || advice.related.length >= LIMITS.related) continue;
    advice.advice.problems.push(id);
    if (call) advice.related.push({ role: 'swallowed the error of', call, location, stack });
  }
  store().put('problems', advice);
}

export const scopeLeftOpen: Rule = {
  id: 'scope-left-open',
  onPush(scope) {
    const watch: Watched = { swallowed: new Set() };
    watched.set(scope, watch);
    afterTask('rule scope-left-open', () => {
      if (scope.popped || scope.device.loss) return;
      const fix = 'Pop the scope before the first await, and await the promise from popErrorScope() afterwards.';
      afterFiling(advise('scope-left-open', { call: scope.pushed!, message: NEVER_POPPED, fix }), (entry) => {
        watch.advice = entry?.problem;
        if (watch.advice && scope.popped) watch.advice.message = HELD;
        addSwallowed(watch);
      });
    });
  },
  onPop(scope) {
    const watch = watched.get(scope);
    if (!watch?.advice) return;
    watch.advice.message = HELD;
    addSwallowed(watch);
  },
  onFailure(failure) {
    const { scope, entry } = failure;
    const watch = scope && watched.get(scope);
    if (!watch || !entry || watch.swallowed.has(entry.problem) || !isUnrelated(failure, scope)) return;
    watch.swallowed.add(entry.problem);
    addSwallowed(watch);
  },
};
