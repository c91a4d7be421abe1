/** A recipe comes from the page, and is run in the extension and written into a file. So every name in it is checked. */
import * as v from 'valibot';
import { methodTable } from '../instrument/spec/methods';
import { LITERALS, OWN_STEPS, RECIPE_LIMITS, type Recipe, type RecipeValue } from '../protocol/recipe';
import { stepsUsedBy } from '../protocol/recipe-steps';
import { check, type Schema } from '../report/schema';

/** Its message says why a recipe is of no use, as the user reads it. */
export class CannotRebuild extends Error {}

/** The bytes of one item. */
export const DATA_TYPES: Record<string, number> = {
  ArrayBuffer: 1,
  DataView: 1,
  Int8Array: 1,
  Uint8Array: 1,
  Uint8ClampedArray: 1,
  Int16Array: 2,
  Uint16Array: 2,
  Float16Array: 2,
  Int32Array: 4,
  Uint32Array: 4,
  Float32Array: 4,
  Float64Array: 8,
  BigInt64Array: 8,
  BigUint64Array: 8,
};

const MAX_VARIANTS = 8;

const METHODS = Object.entries(methodTable()).flatMap(([type, methods]: [string, object]) =>
  Object.keys(methods).map((key) => `${type}.${key}`),
);

/** Unlike a picklist, it does not name all the choices in its error. */
const oneOf = (names: string[], what: string): Schema<string> =>
  v.pipe(
    v.string(),
    v.check((name) => names.includes(name), `expected ${what}`),
  );

const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const stepId = v.pipe(whole, v.maxValue(RECIPE_LIMITS.steps));
const mark = v.optional(v.literal(true));

const value: Schema<RecipeValue> = v.lazy((input) => {
  if (Array.isArray(input)) return v.array(value);
  if (typeof input !== 'object' || input === null) return v.union([v.null(), v.boolean(), v.number(), v.string()]);
  return v.variant('type', [
    v.object({ type: v.literal('literal'), text: v.picklist(LITERALS) }),
    v.object({ type: v.literal('result'), step: stepId }),
    v.object({ type: v.literal('members'), members: v.array(v.tuple([v.string(), value])) }),
    v.object({
      type: v.literal('data'),
      name: oneOf(Object.keys(DATA_TYPES), 'a typed array'),
      length: whole,
      values: v.optional(v.array(whole)),
    }),
  ]);
});

const recipeSchema: Schema<Recipe> = v.object({
  steps: v.array(
    v.object({
      id: stepId,
      call: oneOf([...METHODS, ...OWN_STEPS], 'a WebGPU method that this release knows'),
      on: v.optional(stepId),
      args: v.array(value),
      with: v.optional(stepId),
      optional: mark,
      variant: v.optional(v.pipe(whole, v.maxValue(MAX_VARIANTS))),
      stack: v.optional(whole),
      number: v.optional(whole),
      accepted: mark,
      device: v.optional(v.string()),
      scope: v.optional(v.string()),
    }),
  ),
  failing: stepId,
  pause: v.optional(v.object({ stacks: v.array(v.string()), time: v.number(), frame: whole })),
});

const damaged = (reason: string): Error => new CannotRebuild(`the page's description of it is damaged (${reason})`);

function parse(text: string): Recipe {
  try {
    return check(recipeSchema, JSON.parse(text), damaged);
  } catch (error) {
    throw error instanceof CannotRebuild ? error : damaged('it is not JSON, or is nested too deeply');
  }
}

export function readRecipe(text: string): Recipe {
  const recipe = parse(text);
  const earlier = new Set<number>();
  for (const step of recipe.steps) {
    if (earlier.has(step.id) || !stepsUsedBy(step).every((id) => earlier.has(id)))
      throw damaged(`step ${step.id} is out of order`);
    earlier.add(step.id);
  }
  if (!earlier.has(recipe.failing)) throw damaged('it lacks the failing step');
  return recipe;
}
