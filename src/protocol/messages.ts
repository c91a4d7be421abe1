import type { Update as RecordUpdate } from '../report/reducer';
import type { AdviceRule, Mode, Occurrence } from '../report/types';
import type { Overview } from './overview';
import type { RecipeAnswer } from './recipe';

export interface Update extends RecordUpdate {
  /** Only in the answer to the command `overview`. */
  overview?: Overview;
  /** Only in the answer to the command `recipe`, and at a pause whose problem is not known yet. */
  recipe?: RecipeAnswer;
}

export interface Breakpoint {
  /** A breakpoint stops once; a new id arms it again. */
  id: string;
  occurrence: Occurrence;
  /** Ids of the sources that it does not stop: those that a reload is about to replace. */
  except?: string[];
  /** The id of the problem that it was set on. */
  problem?: string;
}

export interface Settings {
  mode: Mode;
  pause: 'off' | 'first' | 'every';
  /** Whether errors that the page's own scopes catch, and muted problems, pause too. */
  pauseOnCaught: boolean;
  pauseOnMuted: boolean;
  stacks: 'auto' | 'always';
  /** Signatures of muted problems. They are still recorded. */
  muted: string[];
  disabledAdvice: AdviceRule[];
  breakpoint: Breakpoint | null;
  /** The extension's devtools are open on the tab, so the recorder keeps what only they can use. */
  devtools: boolean;
  /** Examine the first frames that draw, as "Why is nothing drawn?" does with the next one. */
  explain: boolean;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  mode: 'recording',
  pause: 'off',
  pauseOnCaught: true,
  pauseOnMuted: false,
  stacks: 'auto',
  muted: [],
  disabledAdvice: [],
  breakpoint: null,
  devtools: false,
  explain: false,
};

/** From the panel to every source of its tab. */
export type Command =
  | { type: 'settings'; settings: Settings }
  | { type: 'resend' }
  | { type: 'clear' }
  | { type: 'rearm' }
  | { type: 'overview' }
  | { type: 'recipe'; problem: string };
