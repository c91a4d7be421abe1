/** Which steps of a recipe need which. This also runs in the page, so it builds no Set or Map. */
import type { Recipe, RecipeValue, Step } from './recipe';

function collect(value: RecipeValue, found: number[]): number[] {
  if (typeof value !== 'object' || value === null) return found;
  if (!('type' in value)) for (const item of value) collect(item, found);
  else if (value.type === 'result') found.push(value.step);
  else if (value.type === 'members') for (const [, item] of value.members) collect(item, found);
  return found;
}

/** One member of a dictionary. */
export function memberOf(value: RecipeValue | undefined, name: string): RecipeValue | undefined {
  const isDictionary = typeof value === 'object' && value !== null && 'members' in value;
  return isDictionary ? value.members.find(([key]) => key === name)?.[1] : undefined;
}

/** The ids of the steps whose results this one uses. */
export const stepsUsedBy = ({ on, args }: Step): number[] => collect(args, on === undefined ? [] : [on]);

/**
 * The recipe with only the steps that its failing one needs. A step for which `isLeftOut` takes those that go with it
 * along, unless another uses its result.
 */
export function withNeededSteps(recipe: Recipe, isLeftOut: (step: Step) => boolean): Recipe {
  const byId: Step[] = [];
  const companions: Step[][] = [];
  for (const step of recipe.steps) {
    byId[step.id] = step;
    if (step.with !== undefined && !isLeftOut(step)) (companions[step.with] ??= []).push(step);
  }
  const isNeeded: boolean[] = [];
  const queue = [recipe.failing];
  for (const id of queue) {
    if (isNeeded[id]) continue;
    isNeeded[id] = true;
    for (const used of stepsUsedBy(byId[id]!)) queue.push(used);
    for (const companion of companions[id] ?? []) queue.push(companion.id);
  }
  return { ...recipe, steps: recipe.steps.filter(({ id }) => isNeeded[id]) };
}
