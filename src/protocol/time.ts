/** A time as users write it. The recorder runs this in the page, so it uses no global. */

const UNITS: Record<string, number> = { ms: 1, s: 1_000, m: 60_000 };
const LONGEST_MS = 24 * 3_600_000;

/** For a message about a time that `millisecondsOf` has refused. */
export const A_TIME = 'a time of up to a day, such as 5, 2.5s, 500ms or 2m';

/** A bare number is seconds. Null for what is no time, or is longer than a day. */
export function millisecondsOf(text: string): number | null {
  const [, amount, unit = 's'] = /^(\d*\.?\d+) ?(ms|s|m)?$/.exec(text.trim()) ?? [];
  const ms = amount === undefined ? NaN : +amount * UNITS[unit]!;
  return ms <= LONGEST_MS ? ms : null;
}
