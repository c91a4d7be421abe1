import type { AdviceRule, Device, GpuObject, Mode, Occurrence, Problem, Scope, Shader, Source } from '../report/types';

/**
 * What changed in one source's record. Entries are whole and replace those with the same id, so an update that
 * arrives twice changes nothing, and a reader that missed some catches up by asking for all of them again.
 */
export interface Update {
  source: Source;
  /** The record was cleared: forget this source's entries before applying these. */
  reset: boolean;
  problems: Problem[];
  devices: Device[];
  scopes: Scope[];
  objects: GpuObject[];
  shaders: Shader[];
}

export interface Breakpoint {
  /** A breakpoint stops once; a new id arms it again. */
  id: string;
  occurrence: Occurrence;
  /** Ids of the sources that it does not stop: those that a reload is about to replace. */
  except?: string[];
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
};

/** From the panel to every source of its tab. */
export type Command =
  { type: 'settings'; settings: Settings } | { type: 'resend' } | { type: 'clear' } | { type: 'rearm' };
