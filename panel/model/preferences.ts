/** The settings that the user has chosen for all sites. They are stored, so add members but never rename one. */
import * as v from 'valibot';
import { DEFAULT_SETTINGS, type Breakpoint, type Settings } from '../../src/protocol/messages';
import { EngineMarker } from '../../src/report/engines';
import { parsePattern } from '../../src/report/patterns';
import type { AdviceRule } from '../../src/report/types';

/** Each member has its own fallback, so a value that is damaged or from a later release resets only that member. */
const preferencesSchema = v.object({
  pause: v.fallback(v.picklist(['off', 'first', 'every']), DEFAULT_SETTINGS.pause),
  pauseOnCaught: v.fallback(v.boolean(), DEFAULT_SETTINGS.pauseOnCaught),
  pauseOnMuted: v.fallback(v.boolean(), DEFAULT_SETTINGS.pauseOnMuted),
  stacks: v.fallback(v.picklist(['auto', 'always']), DEFAULT_SETTINGS.stacks),
  disabledAdvice: v.fallback(v.array(v.custom<AdviceRule>((rule) => typeof rule === 'string')), []),
  preserveLog: v.fallback(v.boolean(), false),
  /** Patterns of the paths that are an engine's. */
  enginePaths: v.fallback(v.array(v.string()), []),
});

export type Preferences = v.InferOutput<typeof preferencesSchema>;

export const parsePreferences = (stored: object): Preferences => v.parse(preferencesSchema, stored);

/** Null for a pattern that is fine, and otherwise what is wrong with it. */
export function patternFault(pattern: string): string | null {
  try {
    parsePattern(pattern);
    return null;
  } catch (error) {
    return (error as Error).message;
  }
}

export const engineMarkerFor = ({ enginePaths }: Preferences): EngineMarker =>
  new EngineMarker(enginePaths.filter((each) => patternFault(each) === null).map(parsePattern));

export function toSettings(
  preferences: Preferences,
  muted: Iterable<string>,
  breakpoint: Breakpoint | null,
  recording = true,
  simulate: Settings['simulate'] = [],
): Settings {
  const { pause, pauseOnCaught, pauseOnMuted, stacks, disabledAdvice } = preferences;
  return {
    mode: recording ? 'recording' : 'idle',
    pause,
    pauseOnCaught,
    pauseOnMuted,
    stacks,
    disabledAdvice,
    muted: [...muted],
    breakpoint,
    devtools: true,
    explain: false,
    simulate,
  };
}
