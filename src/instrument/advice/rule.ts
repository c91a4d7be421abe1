import { isDependency } from '../../report/dependency';
import type { AdviceRule } from '../../report/types';
import type { Call } from '../calls/call';
import type { Stray } from '../calls/snapshot';
import { locationOf } from '../calls/trace';
import { deviceOf } from '../devices';
import type { PageScope } from '../error-scopes';
import { failureOf, type Failure, type Link } from '../explain/failure';
import { Math } from '../platform/builtins';
import { file } from '../problems/file';

/** What a rule can hear of. */
export interface RuleEvents {
  onPush: PageScope;
  onPop: PageScope;
  /** The browser has answered the pop of a scope. */
  onAnswer: { scope: PageScope; caught: boolean };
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

/** How a dependency pushes its scopes is not the user's to fix. Readers ask again once they have mapped the line. */
function isUsersOwn(call: Call): boolean {
  const location = locationOf(call.trace);
  return location !== null && !isDependency(location.url);
}

export function advise(rule: AdviceRule, { call, message, fix, snippet, about, links = [] }: Advice): Failure {
  const failure = failureOf('advice', message, call, about?.device ?? deviceOf(call.target));
  const problems = about?.entry ? [about.entry.problem.id] : [];
  failure.severity = rule.startsWith('scope-') && !isUsersOwn(call) ? 'info' : 'warning';
  failure.links = links;
  failure.time = Math.max(call.time, about?.time ?? 0);
  // Masking would make one of two pieces of advice that differ only in a quoted name.
  failure.distinction = message.replace(/\d+/g, '');
  failure.details = { advice: { rule, fix, problems, ...(snippet && { snippet }) } };
  file(failure);
  return failure;
}
