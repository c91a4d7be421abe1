import { Math, Number } from '../platform/builtins';

/** The least number above `low`, which does not pass, up to `high`, which does. `guesses` are tried first. */
export async function least(
  low: number,
  high: number,
  passes: (value: number) => Promise<boolean>,
  guesses: number[] = [],
): Promise<number> {
  while (high - low > 1) {
    const value = guesses.find((guess) => guess > low && guess < high) ?? Math.floor((low + high) / 2);
    if (await passes(value)) high = value;
    else low = value;
  }
  return high;
}

/** A message often holds the value that is needed, so its numbers are good guesses. The browser still checks each. */
export const numbersIn = (message: string): number[] =>
  (message.match(/\d+/g) ?? [])
    .slice(0, 8)
    .map(Number)
    .sort((a, b) => a - b);
