import { RECIPE_LIMITS, type Recipe, type RecipeAnswer, type Step } from '../../protocol/recipe';
import { withNeededSteps } from '../../protocol/recipe-steps';
import type { Probes } from '../diagnose/probes/probes';
import type { Call } from '../model/call';
import type { CommandPlace } from '../model/command';
import type { Failure } from '../model/failure';
import type { Model } from '../model/model';
import type { Tracked } from '../model/objects';
import type { PageScope } from '../model/page-scope';
import { Map, stringify, WeakMap, WeakSet } from '../platform/builtins';
import { fault } from '../platform/faults';
import type { Entries } from '../problems/record/entries';
import type { Row } from '../problems/rows';
import { NoRecipe, type Draft } from './draft';
import { RecipeWriter } from './writer';

/** The steps of all problems together. Past the first number only those that are not optional are kept. */
const KEPT_STEPS = { inFull: 200_000, atMost: 400_000 };

const IS_SIMULATED = 'the failure is simulated';

/** A recipe, or why there is none. */
type Written = Recipe | string;

function tryToWrite(write: () => Recipe): Written {
  try {
    return write();
  } catch (error) {
    if (error instanceof NoRecipe) return error.message;
    fault('writing a recipe', error);
    return 'WebGPU Errors itself failed in describing it';
  }
}

function toAnswer(of: string, written: Written): RecipeAnswer {
  if (typeof written === 'string') return { of, whyNot: written };
  const text = stringify(written);
  return text.length <= RECIPE_LIMITS.characters ? { of, text } : { of, whyNot: 'its calls and shaders are too large' };
}

/** Describes failing calls so that the panel can make them again on a device of its own. It works only for a panel. */
export class Recipes {
  /** By a problem's id. They are written at once, since the page's objects change and must not be kept alive. */
  private readonly kept = new Map<string, Written>();
  private keptSteps = 0;
  private readonly resolved = new WeakMap<Call, number>();
  private readonly scopes = new WeakMap<Call, PageScope>();
  private readonly simulated = new WeakSet<Call>();

  constructor(
    private readonly model: Model,
    private readonly entries: Entries,
    private readonly probes: Probes,
  ) {}

  noteMapped(call: Call, time: number): void {
    if (this.model.settings().devtools) this.resolved.set(call, time);
  }

  /** Notes the page's innermost scope at a call whose verdict may still be out when the debugger stops. */
  noteScope(call: Call, scope: PageScope): void {
    const { pause, breakpoint } = this.model.settings();
    if (pause !== 'off' || breakpoint) this.scopes.set(call, scope);
  }

  /** Another device would accept this call. */
  noteSimulated(call: Call): void {
    this.simulated.add(call);
  }

  /** For the first failure of a problem. */
  keep({ raisedBy, kind, answered }: Failure, { problem }: Row): void {
    if (!raisedBy || kind === 'advice' || !this.model.settings().devtools || this.keptSteps > KEPT_STEPS.atMost) return;
    if (problem.simulated) return void this.kept.set(problem.id, IS_SIMULATED);
    let written = tryToWrite(() => new RecipeWriter(raisedBy, answered, { resolvedAt: this.resolvedAt }).ofCall());
    if (typeof written !== 'string') {
      if (this.keptSteps > KEPT_STEPS.inFull) written = withNeededSteps(written, ({ optional }) => optional === true);
      this.keptSteps += written.steps.length;
    }
    this.kept.set(problem.id, written);
  }

  forget(): void {
    this.kept.clear();
    this.keptSteps = 0;
  }

  ofProblem(id: string): RecipeAnswer {
    const whyNot = this.keptSteps > KEPT_STEPS.atMost ? 'the page has too many problems' : 'its call was not recorded';
    return toAnswer(id, this.kept.get(id) ?? whyNot);
  }

  /** For the call in which the debugger is about to stop. A command comes with its `place`. */
  ofPause(id: string, call: Call, place: CommandPlace | null): RecipeAnswer {
    if (this.simulated.has(call)) return toAnswer(id, IS_SIMULATED);
    const { scopes, devices } = this.entries;
    const detailsOf = (each: Call, draft: Draft): Partial<Step> => {
      const { trace, result, refused } = each;
      const innermost = each === call ? this.model.devices.of(call.target)?.innermostScope : this.scopes.get(each);
      const scope = each.failure?.scope ?? innermost?.catchers.validation;
      return {
        ...(trace && { stack: draft.stackIndexOf(trace) }),
        ...(each !== call && result && !result.pending && !refused && { accepted: true }),
        ...(result?.type === 'GPUDevice' && { device: devices.idOf(result.device) ?? undefined }),
        ...(scope && { scope: scopes.entryOf(scope)?.id }),
      };
    };
    const write = (): Recipe => {
      const hasExpired = (texture: Tracked): boolean | undefined => this.probes.hasExpired(texture);
      const writer = new RecipeWriter(call, call.time, { resolvedAt: this.resolvedAt, detailsOf, hasExpired });
      const recipe = place ? writer.ofCommand(place) : writer.ofCall();
      return { ...recipe, pause: { stacks: [...writer.draft.stacks.keys()], time: call.time, frame: call.frame } };
    };
    return toAnswer(id, tryToWrite(write));
  }

  private readonly resolvedAt = (call: Call): number | undefined => this.resolved.get(call);
}
