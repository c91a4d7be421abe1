import { create } from 'zustand';
import type { Breakpoint } from '../../src/protocol/messages';
import type { AdviceRule } from '../../src/report/types';
import { loadMuted, MAX_MUTED, saveMuted, savePreferences } from '../browser/storage';
import { parsePreferences, type Preferences } from '../model/preferences';
import { showFailure } from './ui';

interface SettingsState {
  preferences: Preferences;
  /** The origin of the inspected page. */
  origin: string | null;
  /** The signatures of the problems that are muted on that origin. */
  muted: ReadonlySet<string>;
  breakpoint: Breakpoint | null;
}

export const useSettings = create<SettingsState>(() => ({
  preferences: parsePreferences({}),
  origin: null,
  muted: new Set(),
  breakpoint: null,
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
  const { origin, muted } = useSettings.getState();
  useSettings.setState({ muted: new Set(edit([...muted]).slice(-MAX_MUTED)) });
  if (origin !== null) saveMuted(origin, edit).catch(showSaveFailure);
}

export function setMuted(signature: string, muted: boolean): void {
  editMuted((signatures) => [...signatures.filter((other) => other !== signature), ...(muted ? [signature] : [])]);
}

export const unmuteAll = (): void => editMuted(() => []);

export const cancelBreakpoint = (): void => useSettings.setState({ breakpoint: null });

let latestOrigin: string | null = null;

/** Loads the origin's mutes, and cancels a breakpoint that was set on another origin. */
export async function switchToOrigin(origin: string): Promise<void> {
  latestOrigin = origin;
  const muted = new Set(await loadMuted(origin));
  if (origin !== latestOrigin) return;
  useSettings.setState((state) => ({ origin, muted, breakpoint: state.origin === origin ? state.breakpoint : null }));
}
