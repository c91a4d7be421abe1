import { RULE_TITLES } from '../report/rules';
import { Object } from './platform/builtins';
import type { Rule } from './rules/engine/rule';

/** The rules of the catalogue, in its order. The bundler replaces the glob with an import of each file. */
export function allRules(): Rule[] {
  const files = import.meta.glob<Rule>('./rules/*.ts', { eager: true, import: 'rule' });
  return Object.keys(RULE_TITLES).map((id) => files[`./rules/${id}.ts`]!);
}
