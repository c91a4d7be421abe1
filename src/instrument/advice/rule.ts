import type { AdviceRule } from '../../report/types';
import type { Call } from '../calls/call';
import type { Stray } from '../calls/snapshot';
import { deviceOf } from '../devices';
import type { PageScope } from '../error-scopes';
import { failureOf, type Failure, type Link } from '../explain/failure';
import { file, type Entry } from '../record/problems';

/** What a rule can hear of. */
export interface RuleEvents {
  onPush: PageScope;
  onPop: PageScope;
  /** A failure has been filed. */
  onFailure: Failure;
  onStray: { call: Call; stray: Stray };
}

export type Rule = { id: AdviceRule } & { [E in keyof RuleEvents]?: (subject: RuleEvents[E]) => void };

export interface Advice {
  /** Where it is located. */
  call: Call;
  message: string;
  /** One sentence on what to do. */
  fix: string;
  snippet?: string;
  /** The failure that it is about. */
  about?: Failure;
  links?: Link[];
}

export function advise(rule: AdviceRule, { call, message, fix, snippet, about, links = [] }: Advice): Entry | null {
  const failure = failureOf('advice', message, call, about?.device ?? deviceOf(call.target));
  const problems = about?.entry ? [about.entry.problem.id] : [];
  failure.severity = 'warning';
  failure.links = links;
  failure.time = Math.max(call.time, about?.time ?? 0);
  // Masking would make one of two pieces of advice that differ only in a quoted name.
  failure.distinction = message.replace(/\d+/g, '');
  failure.details = { advice: { rule, fix, problems, ...(snippet && { snippet }) } };
  return file(failure);
}
