/** Checks the rule ids that a user gives. The library runs this in the page, so it uses no global. */
import { RULE_TITLES } from './rules';

/** The id of a rule that can be switched off. */
export type RuleId = keyof typeof RULE_TITLES;

export function ruleIds(): RuleId[] {
  const ids: RuleId[] = [];
  for (const id in RULE_TITLES) ids.push(id as RuleId);
  return ids;
}

/** Null for the id of a rule that can be switched off, and otherwise what is wrong with it. */
export function ruleIdFault(id: string): string | null {
  const ids = ruleIds();
  return ids.includes(id as RuleId) ? null : `"${id}" is no rule with a switch. The rules are ${ids.join(', ')}.`;
}
