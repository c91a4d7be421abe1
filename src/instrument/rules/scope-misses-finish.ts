import type { Scope } from '../../report/types';
import { link } from '../model/failure';
import type { PageScope } from '../model/page-scope';
import { WeakMap, WeakSet } from '../platform/builtins';
import type { Rule, RuleContext } from './engine/rule';

interface CallCounts {
  commands: number;
  /** Calls that can raise an error of their own. */
  others: number;
}

function countCalls({ methods }: RuleContext): CallCounts {
  const counts = { commands: 0, others: 0 };
  for (const { spec, calls, filters } of methods) {
    if (spec.role === 'command') counts.commands += calls;
    else if (filters.length > 0 && spec.role !== 'push-scope' && spec.role !== 'pop-scope') counts.others += calls;
  }
  return counts;
}

export const rule: Rule = {
  meta: {
    id: 'scope-misses-finish',
    finds: 'A scope around encoder commands alone, which has caught nothing',
    locatedAt: 'The push',
  },
  create(context) {
    const atPush = new WeakMap<PageScope, CallCounts>();
    const aroundCommandsOnly = new WeakSet<PageScope>();
    // By the report's entry, since the user thinks of all pushes from one line as one scope.
    const hasCaught = new WeakSet<Scope>();
    return {
      onScopePush(scope) {
        if (scope.filter === 'validation') atPush.set(scope, countCalls(context));
      },
      onScopePop(scope) {
        const before = atPush.get(scope);
        const after = before && countCalls(context);
        if (after && after.commands > before.commands && after.others === before.others) aroundCommandsOnly.add(scope);
      },
      // The advice waits for the answer, since some commands do fail at once, such as one on a finished encoder.
      onScopeAnswer({ scope, caught }) {
        const entry = context.entryOf(scope);
        if (caught && entry) hasCaught.add(entry);
        if (caught || !aroundCommandsOnly.has(scope) || (entry && hasCaught.has(entry))) return;
        context.report({
          call: scope.pushed!,
          message:
            'This error scope covers only encoder commands, whose errors are not raised until finish(), so it can catch nothing.',
          fix: "Pop the scope after the encoder's finish().",
          links: link('popped by', scope.popped),
        });
      },
    };
  },
};
