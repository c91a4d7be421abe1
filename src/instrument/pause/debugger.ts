import type { Model } from '../model/model';
import { browser } from '../platform/browser';
import { now, Object } from '../platform/builtins';
import { fenced } from '../platform/faults';
import type { AnyFunction } from '../platform/realm';
import type { ConsoleTask } from '../platform/trace';
import type { Store } from '../problems/record/store';
import type { Recipes } from '../recipes/recipes';
import { compilePauseScript, injectedPauseScript, type Outermost, type PauseScript } from './pause-script';
import type { Stop } from './stops';

/** Carries out stops: tells the panel, runs the `debugger` statement, and notes whether that has paused. */
export class Debugger implements Outermost {
  private injected = injectedPauseScript();
  /** How many outermost wrappers are on the stack, and the stop that is left to the innermost of them. */
  private depth = 0;
  private due: Stop | null = null;

  constructor(
    private readonly model: Model,
    private readonly store: Store,
    private readonly recipes: Recipes,
  ) {}

  private get script(): PauseScript {
    return (this.injected ??= compilePauseScript());
  }

  /**
   * Whether the wrappers need another around them, which holds the `debugger` statement. Where the debugger does not
   * skip the recorder, Step Out reaches the page's code only from the function that the page has called.
   */
  get needsOutermost(): boolean {
    const { pause, breakpoint } = this.model.settings();
    return !browser.followsIgnoreLists && (pause !== 'off' || breakpoint !== null) && this.script.around !== undefined;
  }

  outermost(wrapper: AnyFunction): AnyFunction {
    return this.script.around!(wrapper, this);
  }

  enter(): void {
    this.depth++;
  }

  *leave(): Generator<{ call: string | null; why: string }> {
    const { due } = this;
    this.depth--;
    this.due = null;
    const resumed = due && fenced('pausing', () => this.announce(due));
    if (!resumed) return;
    yield due.pause;
    fenced('pausing', resumed);
  }

  stopInCall(stop: Stop): void {
    if (this.depth > 0) return void (this.due = stop);
    const { script } = this;
    const { args } = stop.within!;
    const resumed = this.announce(stop);
    script.pausedInTheCall(stop.pause.call, args, stop.pause.why);
    resumed();
  }

  /** With the call's `task`, Chromium shows it as the asynchronous parent. */
  stopAfterCall(stop: Stop, args: unknown[], task: ConsoleTask | undefined): void {
    const { script } = this;
    const { call, message, stack } = stop.pause;
    const madeAt = stack.map(({ url, line, column }) => `${url}:${line}:${column}`);
    const pause = (): void => script.pausedAfterTheCall(call, args, message!, madeAt);
    const resumed = this.announce(stop);
    if (task) task.run(pause);
    else pause();
    resumed();
  }

  /** Gives the function to call right after the `debugger` statement. */
  private announce(stop: Stop): () => void {
    const { store } = this;
    const { source } = store;
    const { pause, within } = stop;
    const earlier = source.pause;
    const needsRecipe = within && !pause.problem && !stop.isAccepted && this.model.settings().devtools;
    const recipe = needsRecipe ? this.recipes.ofPause(pause.id, within.call, within.place) : undefined;
    stop.within = null;
    source.pause = pause;
    delete source.missedPause;
    store.sendNow(recipe);
    const entered = now();
    return () => {
      const hasPaused = now() - entered >= browser.shortestPauseMs;
      pause.state = 'resumed';
      if (!hasPaused) Object.assign(source, { pause: earlier, missedPause: pause });
      store.sendNow();
    };
  }
}
