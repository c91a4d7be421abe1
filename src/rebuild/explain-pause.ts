/**
 * Finds out why the call in which a page is paused has failed. A recorder of our own watches the recipe being played, and
 * is given the page's stacks and numbers. So it finds the command, the cause and the guilty calls just as the page's will.
 * Each recipe needs a new worker, whose WebGPU and `Error` this changes for good.
 */
import { counterOf } from '../instrument/model/numbering';
import { lookUp } from '../instrument/model/objects';
import { NO_STACK } from '../instrument/problems/details';
import { Recorder } from '../instrument/recorder';
import { rule as notRequested } from '../instrument/rules/not-requested';
import { DEFAULT_SETTINGS } from '../protocol/messages';
import type { Recipe, Step } from '../protocol/recipe';
import type { AdviceRule, Problem, Report } from '../report/types';
import { Player, variantsOf } from './play';
import { CannotRebuild } from './read-recipe';

/** Entries for the record of the paused page. Objects and shaders have the ids that the page gives them. */
export type Rebuilt = Pick<Report, 'problems' | 'objects' | 'shaders'>;

export interface PauseRequest {
  /** The ids of the paused source and of its pause. */
  source: string;
  pause: string;
  disabledAdvice?: AdviceRule[];
}

/** Only one rule tells why a call has failed. The others need what a recipe leaves out, such as scopes. */
function startRecorder({ source, disabledAdvice = [] }: PauseRequest): Recorder {
  const recorder = new Recorder([notRequested], { onRequest: () => undefined, onProblem: () => undefined });
  recorder.store.source.id = source;
  recorder.configure({ ...DEFAULT_SETTINGS, stacks: 'always', disabledAdvice }, true);
  return recorder;
}

function playerAsThePage({ model }: Recorder, stacks: string[]): Player {
  let stack = '';
  Error.captureStackTrace = (holder) => Object.assign(holder, { stack });
  return new Player({
    beforeStep({ call, number, stack: index = -1 }) {
      const { creates } = model.methods.named(call)?.spec ?? {};
      stack = stacks[index] ?? '';
      if (creates && number) counterOf(creates).made = number - 1;
    },
    onDevice: (device) => device.addEventListener('uncapturederror', (event) => event.preventDefault()),
  });
}

/** Gives each problem the device, the scope and the time that it has in the page. */
function asThePages(report: Report, recipe: Recipe, raisedBy: Map<string, Step>, pause: string): Rebuilt {
  const { time, frame } = recipe.pause!;
  const deviceSteps = recipe.steps.filter(({ call }) => call === 'GPUAdapter.requestDevice');
  const devices = report.devices.slice(-deviceSteps.length);
  const deviceOf = (id: string | null): string | null =>
    deviceSteps[devices.findIndex((device) => device.id === id)]?.device ?? null;
  const idOf = (id: string): string => `${pause}.${id.slice(id.lastIndexOf(':') + 1)}`;
  const failing = recipe.steps.find(({ id }) => id === recipe.failing)!;
  const problems = report.problems.map((problem): Problem => {
    const isCatchable = problem.kind === 'validation' || problem.kind === 'compilation';
    return {
      ...problem,
      id: idOf(problem.id),
      causedBy: problem.causedBy && idOf(problem.causedBy),
      advice: problem.advice && { ...problem.advice, problems: problem.advice.problems.map(idOf) },
      device: deviceOf(problem.device),
      scope: (isCatchable && (raisedBy.get(problem.id) ?? failing).scope) || null,
      time,
      frame,
      lastFrame: frame,
      occurrence: problem.location && problem.occurrence,
      notes: problem.call && !problem.location ? [...problem.notes, NO_STACK] : problem.notes,
    };
  });
  return {
    problems,
    objects: report.objects.map((object) => ({ ...object, device: deviceOf(object.device) })),
    shaders: report.shaders.map((shader) => ({ ...shader, device: deviceOf(shader.device) })),
  };
}

/** Null if the browser accepts all of it. */
async function playOnce(recorder: Recorder, recipe: Recipe, pause: string): Promise<Rebuilt | null> {
  const player = playerAsThePage(recorder, recipe.pause!.stacks);
  try {
    await player.play(recipe);
    const report = await recorder.report();
    if (report.problems.every(({ severity }) => severity !== 'error')) return null;

    const raisedBy = new Map<string, Step>();
    for (const step of recipe.steps) {
      const failure = lookUp(player.results.get(step.id))?.created?.failure;
      const row = recorder.problems.rows.rowOf(failure);
      if (row && !raisedBy.has(row.problem.id)) raisedBy.set(row.problem.id, step);
      if (step.accepted && failure) throw new CannotRebuild('a call that the page got through fails on another device');
    }
    const next = recipe.steps.find(({ id }) => !player.results.has(id));
    const hasEndedEarly = next && next.id !== recipe.failing && next.on !== recipe.failing;
    if (hasEndedEarly || report.sources[0]!.faults || report.devices.at(-1)?.lost)
      throw new CannotRebuild('its calls could not be made on another device');
    return asThePages(report, recipe, raisedBy, pause);
  } finally {
    player.close();
    await recorder.report();
    recorder.clear();
  }
}

export async function explainPause(recipe: Recipe, request: PauseRequest): Promise<Rebuilt> {
  const recorder = startRecorder(request);
  for (const variant of recipe.pause ? variantsOf(recipe) : []) {
    const rebuilt = await playOnce(recorder, variant, request.pause);
    if (rebuilt) return rebuilt;
  }
  throw new CannotRebuild('the same calls raise no error on another device');
}
