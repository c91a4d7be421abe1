import type { Update as RecordUpdate } from '../report/reducer';
import type { AdviceRule, Mode, Occurrence } from '../report/types';
import type { Overview } from './overview';
import type { RecipeAnswer } from './recipe';
import type { ActiveSimulation } from './simulation';

export interface Update extends RecordUpdate {
  /** Only in the answer to the command `overview`. */
  overview?: Overview;
  /** Only in the answer to the command `recipe`, and at a pause whose problem is not known yet. */
  recipe?: RecipeAnswer;
  /** In every update of a source that has been asked "Why is nothing drawn?". */
  explain?: ExplainAnswer;
}

/** It tells the examination that was asked for from the one before, which may have come to the same. */
export interface ExplainAnswer {
  /** The id of the latest command `explain`. Null where the setting has asked. */
  request: string | null;
  /** The recorder is of an earlier release, which cannot examine a frame. */
  unable: boolean;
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
  /** The failures to cause on purpose. They need the mode `recording`. */
  simulate: ActiveSimulation[];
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
  simulate: [],
};

/** From the panel to every source of its tab. */
export type Command =
  | { type: 'settings'; settings: Settings }
  | { type: 'resend' }
  | { type: 'clear' }
  | { type: 'rearm' }
  | { type: 'overview' }
  | { type: 'recipe'; problem: string }
  /** Examine the next frame that draws, if one comes within `timeout` milliseconds. */
  | { type: 'explain'; request: string; timeout: number }
  /** Only for the background, which gives the setting `explain` to the documents of the next page, until it is off. */
  | { type: 'explain-next-page'; on: boolean }
  | { type: 'cancel-explain' }
  /** Simulate the loss of the devices that there are now. Unlike a setting, it does not apply to the next page. */
  | { type: 'lose-devices' };
