/** Asks the documents and workers of a page "Why is nothing drawn?", all at once. */
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import type { AbortSignalLike } from '../../protocol/abort-signal';
import { isUnderWay, nothingExamined, sumOf } from '../../report/examination';
import { LIMITS } from '../../report/limits';
import { check, examinationSchema, id, list, type Schema } from '../../report/schema';
import type { Examination } from '../../report/types';
import { AgentError, askAgent, type Realm } from './realm';
import type { AgentExplanation } from './wire';

interface Options {
  signal?: AbortSignalLike;
  onProgress?: (examination: Examination) => void;
  /** If no realm has used WebGPU yet, ask them all the same: the page may still be starting. */
  awaitsWebGpu?: boolean;
}

const POLL_MS = 100;

const answerSchema: Schema<AgentExplanation> = v.object({
  examination: examinationSchema,
  problems: list(id, LIMITS.problems),
});

/** The answers of the realms that have one. The page can forge them, so they are checked. */
async function askAll<T>(
  realms: readonly Realm[],
  schema: Schema<T>,
  ask: (realm: Realm) => Promise<unknown>,
): Promise<T[]> {
  const answers = await Promise.all(
    realms.map((realm) =>
      ask(realm).catch((error: unknown) => {
        // Any other error means that the realm has gone.
        if (error instanceof AgentError) throw new Error(`The frame could not be examined: ${error.message}`);
      }),
    ),
  );
  const fail = (reason: string): Error => new Error(`The page gave an invalid examination: ${reason}.`);
  return answers.filter(Boolean).map((answer) => check(schema, answer, fail));
}

async function pollProgress(
  realms: readonly Realm[],
  onProgress: (examination: Examination) => void,
  ended: AbortSignal,
): Promise<void> {
  for (let told = ''; !ended.aborted; await sleep(POLL_MS)) {
    const now = sumOf(await askAll(realms, examinationSchema, (realm) => askAgent(realm, 'progress')));
    const position = `${now.state} ${now.examined} ${now.draws}`;
    if (!ended.aborted && isUnderWay(now) && position !== told) onProgress(now);
    told = position;
  }
}

/** Gives the sum of their examinations. `timeout` is how many milliseconds each waits for a frame that draws. */
export async function explainIn(
  realms: readonly Realm[],
  timeout: number,
  { signal, onProgress, awaitsWebGpu = false }: Options = {},
): Promise<AgentExplanation> {
  const explain = (evenIfUnused: boolean): Promise<AgentExplanation[]> =>
    askAll(realms, answerSchema, (realm) => askAgent(realm, 'explain', timeout, evenIfUnused));

  async function getAnswers(): Promise<AgentExplanation[]> {
    const answers = await explain(false);
    if (answers.length > 0 || !awaitsWebGpu) return answers;
    return signal?.aborted ? [{ examination: nothingExamined('cancelled'), problems: [] }] : explain(true);
  }

  const ended = new AbortController();
  const cancel = (): void => void Promise.allSettled(realms.map((realm) => askAgent(realm, 'cancelExplain')));
  signal?.addEventListener('abort', cancel);
  try {
    const asked = getAnswers();
    // Polling ends only after the answers, so it wins this race only by throwing.
    if (onProgress) await Promise.race([asked, pollProgress(realms, onProgress, ended.signal)]);
    const answers = await asked;
    return {
      examination: sumOf(answers.map(({ examination }) => examination)),
      problems: answers.flatMap(({ problems }) => problems),
    };
  } catch (error) {
    cancel();
    throw error;
  } finally {
    ended.abort();
    signal?.removeEventListener('abort', cancel);
  }
}
