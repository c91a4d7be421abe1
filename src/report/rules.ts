/**
 * The catalogue of rules: each one's id, and the title of its switch in the panel. The rule itself is the file of the
 * same name in `src/instrument/rules/`. Stored settings and reports hold these ids, so an id never changes.
 */
export const RULE_TITLES = {
  'scope-left-open': 'Error scope held across an await, or never popped',
  'scope-misses-finish': 'Error scope that misses finish()',
  'scope-filter-mismatch': 'Error scope with the wrong filter',
  'unknown-member': 'Misspelt descriptor member',
  'not-requested': 'Limit or feature not requested',
};

/** The advice of "Why is nothing drawn?". It comes only on request, from `src/instrument/examine/`, and has no switch. */
export type ExaminationRule = 'invisible-draw' | 'nothing-on-canvas';

export type AdviceRule = keyof typeof RULE_TITLES | ExaminationRule;

const SCOPE_RULES: readonly AdviceRule[] = ['scope-left-open', 'scope-misses-finish', 'scope-filter-mismatch'];

/**
 * Whether a rule's advice is located at a pushErrorScope call. Such advice is only `info` when a dependency made that
 * call.
 */
export const isScopeRule = (id: AdviceRule): boolean => SCOPE_RULES.includes(id);
