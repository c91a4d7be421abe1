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
  'data-misplaced': "Data that is not where WGSL's layout has it",
  'data-wrong-type': 'Data of another type than the shader reads',
  'data-not-finite': 'NaN or Infinity in data',
  'rewritten-before-submit': 'Buffer rewritten while a command waits',
  'readback-before-writer': 'Readback submitted ahead of its writer',
  'never-submitted': 'Work finished and not submitted',
  'buffer-never-written': 'Buffer read but never written',
  'mips-never-filled': 'Mip levels sampled but never filled',
  'discarded-then-read': 'Attachment discarded and then read',
  'cleared-before-read': 'Pass cleared away before it is read',
  'depth-never-passes': 'Depth clear that the test cannot pass',
  'fractional-count': 'Fractional draw or dispatch count',
  'indirect-first-instance': 'Indirect firstInstance without its feature',
  'resources-pile-up': 'Buffers or textures piling up',
  'remade-every-frame': 'Pipeline or shader made again in every frame',
};

/** The advice of "Why is nothing drawn?". It comes only on request, from `src/instrument/examine/`, and has no switch. */
export type ExaminationRule = 'invisible-draw' | 'nothing-on-canvas';

export type AdviceRule = keyof typeof RULE_TITLES | ExaminationRule;

const SCOPE_RULES: readonly AdviceRule[] = ['scope-left-open', 'scope-misses-finish', 'scope-filter-mismatch'];

/** The advice of these rules is located at a pushErrorScope call. */
export const isScopeRule = (id: AdviceRule): boolean => SCOPE_RULES.includes(id);

/** These rules are about errors and descriptors. The others look at frames, for mistakes that raise no error. */
export const isAboutErrors = (id: AdviceRule): boolean =>
  isScopeRule(id) || id === 'unknown-member' || id === 'not-requested';

/** Whether a rule's advice is for whoever made the call, and so is only `info` when that was a dependency. */
export const isForCaller = (id: AdviceRule): boolean => isScopeRule(id) || (id in RULE_TITLES && !isAboutErrors(id));
