import type { Scope } from '../../report/types';
import { allMethods } from '../calls/method';
import type { PageScope } from '../error-scopes';
import { link } from '../explain/object-links';
import { WeakMap, WeakSet } from '../platform/builtins';
import { advise, type Rule } from './rule';

interface Tally {
  commands: number;
  /** Calls that can raise an error of their own. */
  others: number;
}

const atPush = new WeakMap<PageScope, Tally>();

const commandsOnly = new WeakSet<PageScope>();
/** The pushes from one line are one scope to the user. */
const hasCaught = new WeakSet<Scope>();

function tally(): Tally {
  const counts = { commands: 0, others: 0 };
  for (const { spec, calls, filters } of allMethods) {
    if (spec.role === 'command') counts.commands += calls;
    else if (filters.length > 0 && spec.role !== 'push-scope' && spec.role !== 'pop-scope') counts.others += calls;
  }
  return counts;
}

export const scopeMissesFinish: Rule = {
  id: 'scope-misses-finish',
  onPush(scope) {
    if (scope.filter === 'validation') atPush.set(scope, tally());
  },
  onPop(scope) {
    const before = atPush.get(scope);
    const after = before && tally();
    if (after && after.commands > before.commands && after.others === before.others) commandsOnly.add(scope);
  },
  // Some commands do fail at once, such as one on a finished encoder.
  onAnswer({ scope, caught }) {
    const line = scope.entry();
    if (caught && line) hasCaught.add(line);
    if (caught || !commandsOnly.has(scope) || (line && hasCaught.has(line))) return;
    advise('scope-misses-finish', {
      call: scope.pushed!,
      message:
        'This error scope covers only encoder commands, whose errors are not raised until finish(), so it can catch nothing.',
      fix: "Pop the scope after the encoder's finish().",
      links: link('popped by', scope.popped),
    });
  },
};
