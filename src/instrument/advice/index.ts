import type { Call } from '../calls/call';
import type { Stray } from '../calls/snapshot';
import { fenced } from '../platform/faults';
import { config } from '../settings';
import { notRequested } from './not-requested';
import type { Rule, RuleEvents } from './rule';
import { scopeFilterMismatch } from './scope-filter-mismatch';
import { scopeLeftOpen } from './scope-left-open';
import { scopeMissesFinish } from './scope-misses-finish';
import { unknownMember } from './unknown-member';

const RULES: Rule[] = [scopeLeftOpen, scopeMissesFinish, scopeFilterMismatch, unknownMember, notRequested];

export function tellRules<E extends keyof RuleEvents>(event: E, subject: RuleEvents[E]): void {
  const { mode, disabledAdvice } = config.settings;
  if (mode !== 'recording') return;
  for (const rule of RULES) {
    const hear = rule[event] as ((subject: RuleEvents[E]) => void) | undefined;
    if (hear && !disabledAdvice.includes(rule.id)) fenced(`rule ${rule.id}`, () => hear(subject));
  }
}

export function adviseOnStrays(call: Call, strays: Stray[]): void {
  for (const stray of strays) tellRules('onStray', { call, stray });
}
