import { link } from '../model/failure';
import { Object } from '../platform/builtins';
import type { Rule } from './engine/rule';

export const rule: Rule = {
  meta: {
    id: 'scope-filter-mismatch',
    finds: 'An uncaptured error while scopes with other filters were open',
    locatedAt: 'The push',
  },
  create: (context) => ({
    onFailure(counted) {
      const { scope, innermost, kind, call } = counted.failure;
      if (scope || !innermost?.pushed || counted.problem.causedBy) return;
      const filter = kind === 'compilation' ? 'validation' : kind;
      const open = Object.keys(innermost.catchers).map((name) => `'${name}'`);
      context.report({
        call: innermost.pushed,
        message: `An error of type '${filter}' went uncaptured here, because the open error scopes catch only ${open.join(' and ')}.`,
        fix: `Push a scope with the filter '${filter}' as well.`,
        about: counted,
        links: link('missed the error of', call),
      });
    },
  }),
};
