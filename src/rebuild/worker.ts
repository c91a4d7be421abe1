/** A worker that plays one recipe. The panel ends it afterwards, or when it takes too long. */
import { explainPause, type PauseRequest, type Rebuilt } from './explain-pause';
import { CannotRebuild, readRecipe } from './read-recipe';
import { reproduce, type Reproduction } from './reproduction';

/** What the worker can be asked, and what it answers. */
export interface Jobs {
  explain: { request: PauseRequest; answer: Rebuilt };
  reproduce: { request: { message: string }; answer: Reproduction };
}

/** `recipe` is JSON from the page. */
export type Job = { [Name in keyof Jobs]: { name: Name; recipe: string; request: Jobs[Name]['request'] } }[keyof Jobs];

export type Outcome<Answer> = { answer: Answer } | { whyNot: string };

async function run(job: Job): Promise<Outcome<unknown>> {
  try {
    const recipe = readRecipe(job.recipe);
    const answer = job.name === 'explain' ? explainPause(recipe, job.request) : reproduce(recipe, job.request.message);
    return { answer: await answer };
  } catch (error) {
    return {
      whyNot: error instanceof CannotRebuild ? error.message : `WebGPU Errors itself failed (${String(error)})`,
    };
  }
}

addEventListener('message', ({ data }: MessageEvent<Job>) => void run(data).then((outcome) => postMessage(outcome)));
