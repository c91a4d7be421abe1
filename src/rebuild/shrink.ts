/** Cuts a recipe down to what its error needs, and has the browser confirm each cut. */
import { headline, sameErrorAs } from '../instrument/diagnose/same-error';
import { PrivateScopes } from '../instrument/model/private-scopes';
import type { Recipe, Step } from '../protocol/recipe';
import { withNeededSteps } from '../protocol/recipe-steps';
import { Player, variantsOf } from './play';
import { CannotRebuild } from './read-recipe';

/** Each try compiles the recipe's pipelines again. After this long, the smallest so far will do. */
const SHRINK_MS = 10_000;

async function compilationMessagesOf(result: unknown): Promise<string[]> {
  const info = result instanceof GPUShaderModule ? await result.getCompilationInfo() : null;
  return info?.messages.map(({ message }) => message) ?? [];
}

/** Every message that a page would get from these calls. */
async function messagesOf(recipe: Recipe): Promise<string[]> {
  const messages: string[] = [];
  const player = new Player({
    onDevice(device) {
      device.addEventListener('uncapturederror', (event) => {
        event.preventDefault();
        messages.push(event.error.message);
      });
      void device.lost.then(({ message }) => messages.push(message));
    },
  });
  try {
    await player.play(recipe);
    // The events of earlier calls are sent before a scope's answer, or in the task after it.
    await Promise.all(player.devices.map((device) => new PrivateScopes(device).inPrivateScopes(() => {})));
    await new Promise((resolve) => setTimeout(resolve));
    const failing = recipe.steps.find(({ id }) => id === recipe.failing)!;
    if (failing.call === 'GPUDevice.destroy') await (player.results.get(failing.on!) as GPUDevice).lost;
    return [...messages, ...player.thrown, ...(await compilationMessagesOf(player.results.get(recipe.failing)))];
  } finally {
    player.close();
  }
}

const withoutSteps = (recipe: Recipe, steps: Step[]): Recipe => {
  const leftOut = new Set(steps);
  return withNeededSteps(recipe, (step) => leftOut.has(step));
};

const optionalSteps = ({ steps }: Recipe): Step[] => steps.filter(({ optional }) => optional);

/** Engines ask for all that their adapter offers, which another machine would refuse. */
function withDefaultDevice(recipe: Recipe): Recipe {
  const simplify = (step: Step): Step => {
    const [descriptor] = step.args;
    if (step.call !== 'GPUAdapter.requestDevice' || step.id === recipe.failing) return step;
    if (typeof descriptor !== 'object' || descriptor === null || !('members' in descriptor)) return step;
    const members = descriptor.members.filter(([key]) => !key.startsWith('required'));
    return { ...step, args: members.length > 0 ? [{ type: 'members', members }] : [] };
  };
  return { ...recipe, steps: recipe.steps.map(simplify) };
}

/** Leaves out ever smaller runs of optional steps, for as long as the error stays. */
async function dropOptionalSteps(whole: Recipe, raises: (recipe: Recipe) => Promise<boolean>): Promise<Recipe> {
  const deadline = performance.now() + SHRINK_MS;
  let recipe = whole;
  for (let run = optionalSteps(recipe).length; run > 1;) {
    run = Math.ceil(run / 2);
    // From the end, where the steps that are dropped take none along that come before them.
    for (let end = optionalSteps(recipe).length; end > 0 && performance.now() < deadline; end -= run) {
      const smaller = withoutSteps(recipe, optionalSteps(recipe).slice(Math.max(0, end - run), end));
      if (smaller.steps.length < recipe.steps.length && (await raises(smaller))) recipe = smaller;
    }
  }
  return recipe;
}

/** The least recipe that is found to raise `message`. Throws if none does. */
export async function shrink(recipe: Recipe, message: string): Promise<Recipe> {
  const isAlike = sameErrorAs(message, []);
  const raising = (wanted: string) => async (each: Recipe) =>
    (await messagesOf(each)).map(headline).includes(headline(wanted));
  const finish = async (found: Recipe, raises: (each: Recipe) => Promise<boolean>): Promise<Recipe> => {
    const plain = withDefaultDevice(found);
    return plain.steps.every((step, at) => step === found.steps[at]) || (await raises(plain)) ? plain : found;
  };

  // One that cannot be tried ends the search, so those come last.
  const needsVideo = ({ steps }: Recipe): number => Number(steps.some(({ call }) => call === 'next-video-frame'));
  const variants = variantsOf(recipe).sort((a, b) => needsVideo(a) - needsVideo(b));
  for (const variant of variants.filter((each) => !needsVideo(each))) {
    const least = withoutSteps(variant, optionalSteps(variant));
    if (await raising(message)(least)) return finish(least, raising(message));
  }
  for (const variant of variants) {
    // The page may have changed a label since, and the browser names a canvas's texture as it likes.
    const raised = (await messagesOf(variant)).find(isAlike);
    if (raised === undefined) continue;
    const raises = raising(raised);
    const least = withoutSteps(variant, optionalSteps(variant));
    return finish((await raises(least)) ? least : await dropOptionalSteps(variant, raises), raises);
  }
  throw new CannotRebuild('its calls do not raise the same error by themselves');
}
