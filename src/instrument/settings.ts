import type { Settings } from '../protocol/messages';
import { Array, Math, Object, String, TypeError } from './platform/builtins';

const MODES = ['idle', 'light', 'recording'] as const;
const PAUSES = ['off', 'first', 'every'] as const;
const STACKS = ['auto', 'always'] as const;

const oneOf =
  (choices: readonly string[]) =>
  (value: unknown): string | null =>
    choices.includes(value as string) ? null : `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
const flag = (value: unknown): string | null => (typeof value === 'boolean' ? null : 'true or false');
const names = (value: unknown): string | null => (Array.isArray(value) ? null : 'an array of strings');

/** Each gives what it expected, or null when the value will do. */
const CHECKS: Record<keyof Settings, (value: unknown) => string | null> = {
  mode: (value) => oneOf(MODES)(value),
  pause: (value) => oneOf(PAUSES)(value),
  stacks: (value) => oneOf(STACKS)(value),
  pauseOnCaught: flag,
  pauseOnMuted: flag,
  devtools: flag,
  explain: flag,
  muted: names,
  disabledAdvice: names,
  simulate: (value) => (Array.isArray(value) && value.every((each) => each) ? null : 'an array of simulations'),
  breakpoint: (value) =>
    value === null || (value as Settings['breakpoint'])?.occurrence ? null : 'a breakpoint or null',
};

/** Names that this version does not know are left out, since the caller may be a later one. */
export function withChanges(settings: Settings, changes: Partial<Settings>): Settings {
  const next = { ...settings };
  for (const [name, check] of Object.entries(CHECKS)) {
    const value = changes[name as keyof Settings];
    if (value === undefined) continue;
    const expected = check(value);
    if (expected) throw new TypeError(`WebGPU Errors: "${name}" must be ${expected}, not ${String(value)}.`);
    Object.assign(next, { [name]: value });
  }
  return next;
}

/** The most demanding choice of all clients. One that is idle has no say in the rest. */
export function merge(all: Settings[]): Settings {
  const active = all.filter((settings) => settings.mode !== 'idle');
  const pausing = active.filter((settings) => settings.pause !== 'off');
  const strongest = <T>(order: readonly T[], pick: (settings: Settings) => T): T =>
    order[Math.max(0, ...active.map((settings) => order.indexOf(pick(settings))))]!;
  return {
    mode: strongest(MODES, (settings) => settings.mode),
    pause: strongest(PAUSES, (settings) => settings.pause),
    stacks: strongest(STACKS, (settings) => settings.stacks),
    pauseOnCaught: pausing.some((settings) => settings.pauseOnCaught),
    pauseOnMuted: pausing.some((settings) => settings.pauseOnMuted),
    muted: active.flatMap((settings) => settings.muted),
    disabledAdvice: active.flatMap((settings) => settings.disabledAdvice),
    breakpoint: active.find((settings) => settings.breakpoint)?.breakpoint ?? null,
    devtools: active.some((settings) => settings.devtools),
    explain: active.some((settings) => settings.explain),
    simulate: all.flatMap((settings) => (settings.mode === 'recording' ? settings.simulate : [])),
  };
}
