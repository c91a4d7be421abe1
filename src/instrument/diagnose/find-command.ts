import type { Call } from '../model/call';
import type { CommandLog } from '../model/command-log';
import type { TrackedDevice } from '../model/device';
import { FlatCommands } from '../model/flat-commands';
import { Map, Object, Set } from '../platform/builtins';
import type { Clock } from '../platform/clock';
import { perObject } from '../platform/per-object';
import { orElse } from '../platform/promises';
import { RateLimiter } from '../platform/rate-limiter';
import { digestUpTo, guessesFrom, isRepeatOf, MOST_GUESSES, toKnownFailure, type KnownFailure } from './known-failures';
import { mask } from './mask';
import { findMoved } from './moved-failure';
import { FailedEncoder } from './replay';

const COMMANDS_PER_TOKEN = 500;
const CONFIRMED_COMMANDS = { atFirst: 60_000, perSecond: 5_000 };
/** Of a shorter log, a replay costs little more than its scopes. */
const LONG_LOG = 200;
/** Each known failure with the same message takes one walk over the log, so a long log is compared with only two. */
const SLOTS_COMPARED = 8_000;
const MOST_MESSAGES = 1_000;
const MOST_KNOWN = 32;

export type Found = KnownFailure | 'not-reproduced' | 'too-many';

interface Memory {
  /** Latest first. */
  known: KnownFailure[];
  /** By masked message: the search under way, or null once it is over. */
  searches: Map<string, Promise<unknown> | null>;
  /** The masked messages whose frames were changing when last seen, so that no digest is likely to match. */
  moved: Set<string>;
}

/**
 * Finds the command behind a failed finish() in the cheapest way that is certain: from memory, by confirming a guess,
 * or by a search.
 */
export class CommandFinder {
  private readonly memoryOf = perObject<TrackedDevice, Memory>(() => ({
    known: [],
    searches: new Map(),
    moved: new Set(),
  }));
  /**
   * Limits further searches for a message that has had one, since a frame's commands can differ each time and the page
   * must stay usable. A new message is always searched for.
   */
  private readonly furtherSearches: RateLimiter;

  /** In commands. Confirming a guess in full takes two replays of the log, which is too much for every frame. */
  private readonly fullConfirmations: RateLimiter;

  constructor(clock: Clock) {
    this.fullConfirmations = new RateLimiter(CONFIRMED_COMMANDS.atFirst, CONFIRMED_COMMANDS.perSecond, clock.now);
    this.furtherSearches = new RateLimiter(200, 5, clock.now);
  }

  knownFailures(device: TrackedDevice): readonly KnownFailure[] {
    return this.memoryOf(device).known;
  }

  async find(device: TrackedDevice, finish: Call, log: CommandLog, message: string): Promise<Found> {
    const masked = mask(message, finish.inputs);
    const memory = this.memoryOf(device);
    const { searches } = memory;
    const tried = new Set<number>();
    let failed: FailedEncoder | undefined;

    const remember = (index: number): KnownFailure => {
      const known = toKnownFailure(masked, finish, log, index);
      const others = memory.known.filter((other) => other.masked !== masked || other.index !== index);
      memory.known = [known, ...others].slice(0, MOST_KNOWN);
      return known;
    };

    const putFirst = (known: KnownFailure): KnownFailure => {
      if (memory.known[0] !== known) memory.known = [known, ...memory.known.filter((other) => other !== known)];
      return known;
    };

    for (;;) {
      // A search under way is probably for an earlier frame's copy of this mistake, so its answer may do for this one.
      for (let search = searches.get(masked); search; search = searches.get(masked)) await search;
      const alike = memory.known.filter((known) => known.masked === masked);
      const repeated = alike
        .slice(0, memory.moved.has(masked) ? 0 : 2 + SLOTS_COMPARED / log.length)
        .find((known) => known.digest && known.digest === digestUpTo(log, known, finish.time));
      if (repeated) return putFirst(repeated);
      const flat = new FlatCommands(log);
      const isFirstTry = alike.length > 0 && !failed;
      if (isFirstTry && flat.length > LONG_LOG && !this.fullConfirmations.takeOrBorrow(flat.length)) {
        const moved = await findMoved(alike[0]!, device, finish, flat, message);
        if (moved) {
          memory.moved.add(masked);
          return moved;
        }
      }
      memory.moved.delete(masked);
      const commands = log.commands();
      const same = alike.find((known) => isRepeatOf(known, finish.target!, commands, finish.time));
      if (same) return putFirst(Object.assign(same, { digest: digestUpTo(log, same, finish.time) }));

      failed ??= new FailedEncoder(device, finish, commands, message);
      // The latest known failure is the likeliest, so the others are tried only after it has been ruled out.
      const guesses = new Set(
        alike.slice(0, tried.size === 0 ? 1 : MOST_GUESSES).flatMap((known) => [...guessesFrom(known, flat)]),
      );
      const untried = [...guesses].filter((index) => !tried.has(index)).slice(0, MOST_GUESSES);
      if (untried.length === 0 || tried.size >= 2 * MOST_GUESSES) break;
      untried.forEach((index) => tried.add(index));
      const index = await failed.confirm(untried);
      if (index !== undefined) return remember(index);
    }

    const cost = 1 + log.commands().length / COMMANDS_PER_TOKEN;
    if (searches.has(masked) && !this.furtherSearches.takeOrBorrow(cost)) return 'too-many';
    if (searches.size >= MOST_MESSAGES) searches.clear();
    const search = async (encoder: FailedEncoder): Promise<Found> => {
      try {
        const index = await encoder.search();
        return index === undefined ? 'not-reproduced' : remember(index);
      } finally {
        searches.set(masked, null);
      }
    };
    const found = search(failed);
    searches.set(masked, orElse(found, null));
    return await found;
  }
}
