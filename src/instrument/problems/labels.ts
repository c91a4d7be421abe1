import { LIMITS } from '../../report/limits';
import type { Problem } from '../../report/types';
import { isNamedIn } from '../diagnose/mask';
import { resourcesBehind } from '../model/resources';
import { Set } from '../platform/builtins';
import type { FailureFacts } from './failure-facts';

/** The labels of the objects that one occurrence is about. */
function labelsOf({ failure: { call, message }, culprits, bound }: FailureFacts): Set<string> {
  const blamed = culprits.map(({ object }) => object).filter((object) => object !== undefined);
  const direct = blamed.length > 0 || !call ? blamed : [...(call.result ? [call.result] : []), ...call.inputs];
  const around = blamed.length > 0 ? [] : [...bound, ...resourcesBehind([...direct, ...bound])];
  const named = around.filter((object) => isNamedIn(message, object));
  const objects = [...direct, ...(named.length > 0 ? named : around)];
  return new Set(objects.filter(({ type, label }) => label && !type.endsWith('Encoder')).map(({ label }) => label));
}

/** Lists the labels that tell a row's occurrences apart. One that they all have, such as their layout's, does not. */
export class LabelList {
  private common: Set<string> | undefined;

  add(problem: Pick<Problem, 'labels' | 'moreLabels'>, facts: FailureFacts): void {
    if (problem.moreLabels && problem.labels?.length === LIMITS.labels) return;
    const labels = labelsOf(facts);
    const common = (this.common ??= labels);
    const gone = [...common].filter((label) => !labels.has(label));
    for (const label of gone) common.delete(label);
    const own = [...labels].filter((label) => !common.has(label));
    const listed = new Set([...(problem.labels ?? []), ...gone, ...own]);
    if (listed.size === 0) return;
    const unlabelled = own.length === 0 || (!problem.labels && gone.length === 0);
    if (unlabelled || listed.size > LIMITS.labels) problem.moreLabels = true;
    problem.labels = [...listed].slice(0, LIMITS.labels);
  }
}
