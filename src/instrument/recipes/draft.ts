/** The steps of a recipe while it is being written, and how recorded arguments become plain data. */
import { RECIPE_LIMITS, type RecipeData, type RecipeValue, type Step } from '../../protocol/recipe';
import { stepsUsedBy } from '../../protocol/recipe-steps';
import type { Call } from '../model/call';
import { Tracked } from '../model/objects';
import { DataSlice, Opaque, Picture } from '../model/snapshot';
import { Array, Error, Map, Math, Number, Object, String, Uint32Array } from '../platform/builtins';
import { isObject } from '../platform/realm';
import type { Trace } from '../platform/trace';
import { PLAIN, type Shape } from '../spec/shapes';

/** Thrown when a call cannot be described. Its message is the reason, as the user reads it. */
export class NoRecipe extends Error {}

/** Gives the step that makes an object. */
export type StepFor = (object: Tracked | Picture) => Step;

/** What the parts of the recipe's writer ask of it; see `RecipeWriter`. */
export interface Writer {
  readonly draft: Draft;
  readonly stepFor: StepFor;
  addCall(call: Call, time: number): Step;
  addCreation(object: Tracked, time: number): Step;
  noteMade(object: Tracked, step: Step): void;
}

export class Draft {
  private readonly steps: Step[] = [];
  /** By a step's id: when the page made that call. */
  private readonly times: number[] = [];
  readonly stacks = new Map<string, number>();

  /** Adds a step at `time`, or later if a step that it uses comes later. Steps of the same time keep their order. */
  add(time: number, step: Omit<Step, 'id'>): Step {
    const id = this.steps.length;
    if (id >= RECIPE_LIMITS.steps) throw new NoRecipe(`it takes more than ${RECIPE_LIMITS.steps} calls`);
    const added = { id, ...step };
    this.steps.push(added);
    this.times.push(stepsUsedBy(added).reduce((latest, used) => Math.max(latest, this.times[used]!), time));
    return added;
  }

  stepWith(id: number): Step {
    return this.steps[id]!;
  }

  timeOf({ id }: Step): number {
    return this.times[id]!;
  }

  stackIndexOf(trace: Trace): number {
    const { text } = trace.format();
    return this.stacks.get(text) ?? this.stacks.set(text, this.stacks.size).size - 1;
  }

  inOrder(): Step[] {
    return this.steps.toSorted((a, b) => this.timeOf(a) - this.timeOf(b));
  }
}

function dataOf({ text }: Opaque): RecipeData | undefined {
  const [, name, length] = /^(\w+Array|ArrayBuffer|DataView)\((\d+)\)$/.exec(text) ?? [];
  return name ? { type: 'data', name, length: Number(length) } : undefined;
}

/** Dynamic offsets decide whether a call is valid, so they are kept. Immediate data does not, and is the page's. */
function sliceOf(slice: DataSlice, areOffsets: boolean): RecipeValue {
  const { values } = slice;
  const data = dataOf(slice)!;
  data.length = (values as Uint8Array).length ?? values.byteLength;
  return areOffsets && values instanceof Uint32Array ? { ...data, values: Array.from(values) } : data;
}

export function toRecipeValue(value: unknown, shape: Shape, stepFor: StepFor): RecipeValue {
  if (value instanceof Tracked || value instanceof Picture) return { type: 'result', step: stepFor(value).id };
  if (value instanceof Opaque) return dataOf(value) ?? { type: 'members', members: [] };
  if (Array.isArray(value)) return Array.from(value, (item) => toRecipeValue(item, shape.items ?? PLAIN, stepFor));
  if (isObject(value)) {
    const known = shape.dictionary?.members;
    // A member that WebGPU does not read is an engine's own, and may hold anything.
    const members = Object.entries(value).filter(([key, item]) =>
      known ? item !== undefined && known.has(key) : true,
    );
    return {
      type: 'members',
      members: members.map(([key, item]) => [key, toRecipeValue(item, known?.get(key) ?? PLAIN, stepFor)]),
    };
  }
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number')
    return Number.isFinite(value) ? value : { type: 'literal', text: String(value) as 'NaN' };
  return { type: 'literal', text: typeof value === 'bigint' ? '0n' : 'undefined' };
}

export function toRecipeArguments({ method, args }: Pick<Call, 'method' | 'args'>, stepFor: StepFor): RecipeValue[] {
  return args.map((value, index) => {
    if (value instanceof DataSlice) return sliceOf(value, method.key === 'setBindGroup');
    // The argument after a slice is where reading starts.
    if (args[index - 1] instanceof DataSlice) return 0;
    return toRecipeValue(value, method.parameter(index, args.length).shape, stepFor);
  });
}
