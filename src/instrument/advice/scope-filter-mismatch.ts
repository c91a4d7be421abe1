import { link } from '../explain/object-links';
import { Object } from '../platform/builtins';
import { advise, type Rule } from './rule';

export const scopeFilterMismatch: Rule = {
  id: 'scope-filter-mismatch',
  onFailure(failure) {
    const { scope, innermost, kind, entry } = failure;
    if (scope || !innermost?.pushed || entry?.cause) return;
    const filter = kind === 'compilation' ? 'validation' : kind;
    const open = Object.keys(innermost.catchers).map((name) => `'${name}'`);
    advise('scope-filter-mismatch', {
      call: innermost.pushed,
      message: `An error of type '${filter}' went uncaptured here, because the open error scopes catch only ${open.join(' and ')}.`,
      fix: `Push a scope with the filter '${filter}' as well.`,
      about: failure,
      links: link('missed the error of', failure.call),
    });
  },
};
