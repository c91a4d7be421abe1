/** "Why is nothing drawn?" for code that calls it: the library, the standalone script and the command's agent. */
import type { Client } from '../instrument/client';
import { Error, Map, reportError, structuredClone } from '../instrument/platform/builtins';
import type { AbortSignalLike } from '../protocol/abort-signal';
import type { Update } from '../protocol/messages';
import { isExaminationAdvice, isUnderWay, nothingExamined } from '../report/examination';
import type { Examination, Explanation, Problem, Report, Source } from '../report/types';

const TOO_OLD =
  'WebGPU Errors: an older copy started recording here first, and it cannot examine a frame. ' +
  'Update the extension, and any other copy that the page loads.';

/**
 * The recorder knows only its latest examination. Asking a page that no longer draws would so replace a result with
 * `no-frame`. This class keeps the result, and tells which problems belong to it.
 */
export class Explainer {
  readonly #client: Client;
  /** The advice of all examinations so far, and the count that each had before the latest examination. */
  readonly #advice = new Map<string, Problem>();
  #countsBefore = new Map<string, number>();
  #current: Examination | undefined;
  /** The latest examination that looked at a frame and has ended. */
  #result: Examination | undefined;
  /** The result of the first frames. It is set once a later examination is asked for. */
  #first: Examination | undefined;
  #expectsFirst = false;
  #isListening = false;
  /** How many calls of `explain` are waiting for their answer. */
  #asking = 0;

  constructor(client: Client) {
    this.#client = client;
  }

  /** How far the latest examination has got. */
  get progress(): Examination | undefined {
    return this.#current;
  }

  /** Has the first frames that draw examined. */
  explainFirstFrames(): void {
    this.#listen();
    this.#expectsFirst = this.#first === undefined;
    this.#client.configure({ explain: true });
  }

  /** Nothing is awaited before the recorder is asked, since the caller may draw its frame right after this call. */
  async explain(
    timeout: number,
    signal?: AbortSignalLike,
    onProgress?: (now: Examination) => void,
  ): Promise<Explanation> {
    const client = this.#client;
    this.#listen();
    if (signal?.aborted) return { ...nothingExamined('cancelled'), problems: [] };
    client.flush();
    const earlier = { counts: this.#countsBefore, result: this.#result };
    if (!isUnderWay(this.#current)) this.#beginAnother();

    const cancel = (): void => client.cancelExplain?.();
    const unsubscribe = onProgress && this.#onProgress(onProgress);
    signal?.addEventListener('abort', cancel);
    this.#asking++;
    try {
      const answer = client.explain!(timeout);
      // The listener hears at once that the wait has begun.
      client.flush();
      const examination = await answer;
      client.flush();
      const drewOnlyAtFirst = examination.state === 'no-frame' && this.#first && this.#first === earlier.result;
      if (!drewOnlyAtFirst) return this.#withProblems(examination);
      this.#countsBefore = earlier.counts;
      return this.#withProblems(earlier.result!);
    } finally {
      this.#asking--;
      signal?.removeEventListener('abort', cancel);
      unsubscribe?.();
    }
  }

  /** Ends the examination under way, if it was asked for here. */
  cancel(): void {
    if (this.#asking > 0) this.#client.cancelExplain?.();
  }

  /** A copy with the results that the recorder has replaced. */
  withResults(source: Source): Source {
    const { examination: current } = source;
    if (!current) return source;
    const cameToNothing = !isUnderWay(current) && current.frames === 0;
    const examination = (cameToNothing && this.#result) || current;
    const first = this.#first !== examination && this.#first;
    return structuredClone({ ...source, examination, ...(first && { firstExamination: first }) });
  }

  async report(): Promise<Report> {
    const report = await this.#client.report();
    return this.#isListening ? { ...report, sources: report.sources.map((each) => this.withResults(each)) } : report;
  }

  /** Updates cost the page time, so nobody listens to them until an examination is wanted. */
  #listen(): void {
    if (!this.#client.explain) throw new Error(TOO_OLD);
    if (this.#isListening) return;
    this.#isListening = true;
    this.#client.subscribe((update) => this.#note(update));
    this.#client.resend();
  }

  #note({ source: { examination }, reset, problems }: Update): void {
    if (reset) {
      this.#advice.clear();
      this.#countsBefore.clear();
      this.#result = this.#first = undefined;
    }
    for (const problem of problems) if (isExaminationAdvice(problem)) this.#advice.set(problem.id, problem);
    this.#current = examination;
    if (examination && !isUnderWay(examination) && examination.frames > 0) this.#result = examination;
  }

  #beginAnother(): void {
    this.#countsBefore = new Map([...this.#advice].map(([id, { count }]) => [id, count]));
    if (this.#expectsFirst) this.#first = this.#result;
    this.#expectsFirst = false;
  }

  #withProblems(examination: Examination): Explanation {
    const problems = [...this.#advice.values()].filter(({ id, count }) => count > (this.#countsBefore.get(id) ?? 0));
    return structuredClone({ ...examination, problems });
  }

  /** Updates also come for other reasons, so the listener hears only of those in which the examination has moved. */
  #onProgress(listener: (now: Examination) => void): () => void {
    let told = '';
    return this.#client.subscribe(({ source: { examination } }) => {
      if (!examination || !isUnderWay(examination)) return;
      const position = `${examination.state} ${examination.examined} ${examination.draws}`;
      if (position === told) return;
      told = position;
      try {
        listener(examination);
      } catch (error) {
        // The listener is the page's code, so its exception is the page's too, and no fault of ours.
        reportError(error);
      }
    });
  }
}
