import { LazyTracked } from '../model/lazy-tracked';
import { lookUp } from '../model/objects';
import { isObject } from '../platform/realm';
import { readBindings, readLabel } from './bind-group-entries';
import type { Runner } from './detailed';
import { afterException } from './exceptions';
import { guarded } from './guard';
import { attempt } from './outcome';
import type { Services } from './services';

/** Once the stack budget is spent, a routine bind group is neither copied nor tracked in full. */
export function createBindGroup(services: Services): Runner {
  const inFull = guarded(services);
  return (method, original, self, args) => {
    const target = method.overBudget && args.length === 1 ? lookUp(self) : undefined;
    const label = target?.device ? readLabel(args[0]) : null;
    const bindings = label === null ? null : readBindings(args[0] as object);
    if (!bindings || !services.routines.knowsBindings(method, target!.device!, bindings))
      return inFull(method, original, self, args);
    method.calls++;
    const outcome = attempt(original, self, args);
    if (outcome.threw) return afterException(services, method, self, outcome.value, args);
    if (isObject(outcome.value)) new LazyTracked(outcome.value, method, target!, bindings, label);
    return outcome;
  };
}
