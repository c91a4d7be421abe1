import type { Call } from '../model/call';
import { leadingUpTo, type Command } from '../model/command';
import type { TrackedDevice } from '../model/device';
import { outlineOf } from '../model/encoder-state';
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
  commands: Command[],
  message: string,
): Promise<KnownFailure | undefined> {
  let left = MOST_GUESSES;
  for (const index of guessesFrom(known, commands)) {
    if (index >= commands.length || left-- === 0) break;
    const place = { encoder: finish.target!, commands, index };
    const outline = outlineOf(place);
    const alone = new FailedEncoder(
      device,
      finish,
      outline.map((at) => commands[at]!),
      message,
    );
    if ((await alone.confirm([outline.length - 1])) !== undefined)
      return { ...known, index, total: commands.length, outline, leadingUp: leadingUpTo(place) };
  }
  return undefined;
}
