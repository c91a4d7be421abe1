/** Finds the command behind a failed finish() as cheaply as is certain: from memory, by confirming a guess, or by a search. */
import type { Call } from '../calls/call';
import { RateLimiter } from '../platform/rate-limiter';
import type { DeviceState } from '../devices';
import type { Command } from '../encoders/log';
import { mask } from '../explain/mask';
import { Map, now, Set, WeakMap } from '../platform/builtins';
import { orElse } from '../platform/promises';
import { guessesFrom, remember, repeats, type KnownFailure } from './known-failures';
import { FailedEncoder } from './replay';

/**
 * Searches for a message that has had one, in units of 500 commands. A frame's commands can differ each time, and the
 * page must stay usable. A new message is always searched for.
 */
const furtherSearches = new RateLimiter(200, 5, now);
const COMMANDS_PER_UNIT = 500;
const MOST_GUESSES = 4;
const MOST_MESSAGES = 1_000;

/** By masked message: the search under way, or null once it is over. */
const searches = new WeakMap<DeviceState, Map<string, Promise<unknown> | null>>();

export type Found = KnownFailure | 'not-reproduced' | 'too-many';

export async function findCommand(
  state: DeviceState,
  finish: Call,
  commands: Command[],
  message: string,
): Promise<Found> {
  const masked = mask(message, finish.inputs);
  const byMessage = searches.get(state) ?? searches.set(state, new Map()).get(state)!;
  const tried = new Set<number>();
  let failed: FailedEncoder | undefined;

  for (;;) {
    // The search under way is probably for an earlier frame's copy of this mistake.
    while (byMessage.get(masked)) await byMessage.get(masked);
    const alike = state.knownFailures.filter((known) => known.masked === masked);
    const same = alike.find((known) => repeats(known, finish.target!, commands, finish.time));
    if (same) return same;

    failed ??= new FailedEncoder(state, finish, commands, message);
    // The latest is the likeliest, so the others are looked at only if it fails.
    const guesses = new Set(
      alike.slice(0, tried.size === 0 ? 1 : MOST_GUESSES).flatMap((known) => guessesFrom(known, commands)),
    );
    const untried = [...guesses].filter((index) => !tried.has(index)).slice(0, MOST_GUESSES);
    if (untried.length === 0 || tried.size >= 2 * MOST_GUESSES) break;
    untried.forEach((index) => tried.add(index));
    const index = await failed.confirm(untried);
    if (index !== undefined) return remember(state, masked, finish, commands, index);
  }

  if (byMessage.has(masked) && !furtherSearches.takeOrBorrow(1 + commands.length / COMMANDS_PER_UNIT))
    return 'too-many';
  if (byMessage.size >= MOST_MESSAGES) byMessage.clear();
  const search = async (encoder: FailedEncoder): Promise<Found> => {
    try {
      const index = await encoder.search();
      return index === undefined ? 'not-reproduced' : remember(state, masked, finish, commands, index);
    } finally {
      byMessage.set(masked, null);
    }
  };
  const found = search(failed);
  byMessage.set(masked, orElse(found, null));
  return await found;
}
