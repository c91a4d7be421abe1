import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { outlineOf } from '../model/encoder-state';
import type { FlatCommands } from '../model/flat-commands';
import { guessesFrom, MOST_GUESSES, type KnownFailure } from './known-failures';
import { FailedEncoder } from './replay';

/**
 * Finds a known failure in a frame whose other commands have changed. The browser confirms that the command fails with the
 * page's message when it is alone with its state. That leaves open whether an earlier one has just the same message.
 */
export async function findMoved(
  known: KnownFailure,
  device: TrackedDevice,
  finish: Call,
  commands: FlatCommands,
  message: string,
): Promise<KnownFailure | undefined> {
  let left = MOST_GUESSES;
  for (const index of guessesFrom(known, commands)) {
    if (index >= commands.length || left-- === 0) break;
    const thinned = commands.thinnedUpTo(index);
    const decoded = commands.log.commandsAt(thinned);
    const kept = outlineOf({ encoder: finish.target!, commands: decoded, index: decoded.length - 1 });
    const alone = new FailedEncoder(
      device,
      finish,
      kept.map((at) => decoded[at]!),
      message,
    );
    if ((await alone.confirm([kept.length - 1])) === undefined) continue;
    const outline = kept.map((at) => thinned[at]!);
    return { ...known, index, total: commands.length, outline, leadingUp: commands.leadingUpTo(index) };
  }
  return undefined;
}
