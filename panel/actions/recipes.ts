/** What the panel does with the recipes that a page sends: it explains a pause, and writes a reproduction. */
import type { Command, Update } from '../../src/protocol/messages';
import type { RecipeAnswer } from '../../src/protocol/recipe';
import { validateUpdate } from '../../src/protocol/validate';
import type { Records } from '../../src/report/reducer';
import type { Problem } from '../../src/report/types';
import { runInWorker } from '../browser/rebuild';
import { RebuiltEntries } from '../model/rebuilt-entries';
import { setRebuild, usePauses } from '../stores/pauses';
import { useSettings } from '../stores/settings';
import { currentCursor, select, useUi } from '../stores/ui';

/** How long a rebuilt problem outlasts its pause, if the page does not report it. */
const AFTER_RESUME_MS = 10_000;
const WAIT_FOR_PAGE_MS = 5_000;
/** A page can forge any number of pauses. */
const MOST = { kept: 50, running: 3 };

interface Session {
  records: Records;
  send(command: Command): void;
  /** Draws the records at once. */
  redraw(): void;
}

interface Explained {
  source: string;
  recipe: RecipeAnswer;
  cancel: AbortController;
  timer?: ReturnType<typeof setTimeout>;
}

export class Recipes {
  readonly #entries: RebuiltEntries;
  /** By the id of the pause. */
  readonly #pauses = new Map<string, Explained>();
  /** By the id of the problem. */
  readonly #asked = new Map<string, (answer: RecipeAnswer) => void>();

  constructor(private readonly session: Session) {
    this.#entries = new RebuiltEntries(session.records);
  }

  /** For an update that has been applied. */
  noteUpdate(update: Update): void {
    const { source, recipe } = update;
    const isPaused = source.pause?.state === 'paused';
    for (const pause of this.#entries.noteUpdate(update)) this.#forget(pause);
    for (const [pause, explained] of this.#pauses) {
      if (!this.session.records.has(explained.source)) this.#forget(pause);
      if (explained.source !== source.id) continue;
      if (source.missedPause?.id === pause) this.#forget(pause);
      if (!isPaused || source.pause!.id !== pause) explained.cancel.abort();
      // A page that pauses again has not had its answer either.
      if (isPaused) explained.timer = void clearTimeout(explained.timer);
      else explained.timer ??= setTimeout(() => this.#forget(pause), AFTER_RESUME_MS);
    }
    if (!recipe) return;
    this.#asked.get(recipe.of)?.(recipe);
    if (isPaused && recipe.of === source.pause!.id && !this.#pauses.has(recipe.of))
      void this.#explain(source.id, recipe);
  }

  /** A paused page cannot answer, but the problem of its pause has a recipe already. */
  async of({ id, source }: Problem): Promise<RecipeAnswer> {
    const known = [...this.#pauses].find(([pause]) => id.startsWith(`${pause}.`));
    if (known) return known[1].recipe;
    const { pause } = this.session.records.get(source)?.source ?? {};
    if (pause?.state === 'paused') return { of: id, whyNot: 'the page is paused. Resume it first' };
    try {
      return await new Promise((resolve) => {
        this.#asked.set(id, resolve);
        this.session.send({ type: 'recipe', problem: id });
        setTimeout(
          () => resolve({ of: id, whyNot: 'the page did not answer. If it is paused, resume it' }),
          WAIT_FOR_PAGE_MS,
        );
      });
    } finally {
      this.#asked.delete(id);
    }
  }

  async #explain(source: string, recipe: RecipeAnswer): Promise<void> {
    const pause = recipe.of;
    const cancel = new AbortController();
    const running = [...usePauses.getState().rebuilds.values()].filter(({ state }) => state === 'running');
    if (running.length >= MOST.running) return;
    if (this.#pauses.size >= MOST.kept) this.#forget(this.#pauses.keys().next().value!);
    this.#pauses.set(pause, { source, recipe, cancel });
    setRebuild(pause, { state: 'running' });
    const request = { source, pause, disabledAdvice: useSettings.getState().preferences.disabledAdvice };
    const outcome = 'text' in recipe ? await runInWorker('explain', recipe.text, request, cancel.signal) : recipe;
    const record = this.session.records.get(source);
    if (cancel.signal.aborted || !record) return this.#forget(pause);
    if ('whyNot' in outcome) return setRebuild(pause, { state: 'failed', whyNot: outcome.whyNot });
    try {
      // The stacks and ids in it are the page's, so it is checked like an update.
      const problem = this.#entries.add(pause, record, validateUpdate({ source: record.source, ...outcome.answer }));
      this.session.redraw();
      setRebuild(pause, { state: 'done', problem: problem! });
    } catch {
      setRebuild(pause, { state: 'failed', whyNot: "the page's description of it is damaged" });
    }
  }

  #forget(pause: string): void {
    const explained = this.#pauses.get(pause);
    explained?.cancel.abort();
    clearTimeout(explained?.timer);
    this.#pauses.delete(pause);
    const selected = currentCursor(useUi.getState())?.subject;
    const replacement = selected && this.#entries.replacementOf(pause, selected.id);
    this.#entries.remove(pause);
    this.session.redraw();
    setRebuild(pause, null);
    if (replacement) select({ type: 'problem', id: replacement });
  }
}
