import { create } from 'zustand';
import { coveredBy, withoutCall } from '../../src/instrument/problems/mutes';
import type { Breakpoint } from '../../src/protocol/messages';
import type { ActiveSimulation } from '../../src/protocol/simulation';
import type { AdviceRule } from '../../src/report/types';
import { loadMuted, MAX_MUTED, saveMuted, savePreferences } from '../browser/storage';
import { parsePreferences, type Preferences } from '../model/preferences';
import { showFailure } from './ui';

interface SettingsState {
  preferences: Preferences;
  /** The origin of the inspected page. */
  origin: string | null;
  /** The signatures of the problems that are muted on that origin. */
  mutes: string[];
  /** Those, and the signatures that the same errors have when their call is not known. */
  muted: ReadonlySet<string>;
  breakpoint: Breakpoint | null;
  /** The toolbar's record toggle. It is not stored, so devtools always open with it on. */
  recording: boolean;
  /** They are not stored either, so they end when devtools close. */
  simulations: ActiveSimulation[];
}

export const useSettings = create<SettingsState>(() => ({
  preferences: parsePreferences({}),
  origin: null,
  mutes: [],
  muted: new Set(),
  breakpoint: null,
  recording: true,
  simulations: [],
}));

const showSaveFailure = showFailure('The setting applies now, but could not be stored');

export function setPreferences(patch: Partial<Preferences>): void {
  useSettings.setState(({ preferences }) => ({ preferences: { ...preferences, ...patch } }));
  savePreferences(patch).catch(showSaveFailure);
}

export function setRuleEnabled(rule: AdviceRule, enabled: boolean): void {
  const others = useSettings.getState().preferences.disabledAdvice.filter((other) => other !== rule);
  setPreferences({ disabledAdvice: enabled ? others : [...others, rule] });
}

function editMuted(edit: (signatures: string[]) => string[]): void {
  const { origin, mutes: before } = useSettings.getState();
  const mutes = edit(before).slice(-MAX_MUTED);
  useSettings.setState({ mutes, muted: coveredBy(mutes) });
  if (origin !== null) saveMuted(origin, edit).catch(showSaveFailure);
}

export function setMuted(signature: string, muted: boolean): void {
  // A problem without its call may be muted for the sake of one that had its call.
  const isOther = (other: string): boolean => other !== signature && withoutCall(other) !== signature;
  editMuted((signatures) => [...signatures.filter(isOther), ...(muted ? [signature] : [])]);
}

export const unmuteAll = (): void => editMuted(() => []);

export const cancelBreakpoint = (): void => useSettings.setState({ breakpoint: null });

let latestOrigin: string | null = null;

/** Loads the origin's mutes, and cancels a breakpoint that was set on another origin. */
export async function switchToOrigin(origin: string): Promise<void> {
  latestOrigin = origin;
  const mutes = await loadMuted(origin);
  if (origin !== latestOrigin) return;
  useSettings.setState((state) => ({
    origin,
    mutes,
    muted: coveredBy(mutes),
    breakpoint: state.origin === origin ? state.breakpoint : null,
  }));
}
