import { LIMITS } from '../../report/limits';
import type { Note } from '../../report/types';
import { Ration } from '../calls/ration';
import type { Failure } from '../explain/failure';
import { mask } from '../explain/mask';
import { countAsRepeat, file } from '../record/problems';
import { remember, repeats, sameMethods, type KnownFailure } from './known-failures';
import { callOf, type CommandLog } from './log';
import { locate } from './replay';

/**
 * Replays of failures whose message is known already, in units of 500 commands. A frame's commands can differ each
 * time, and the page must stay usable. A new message is always replayed.
 */
const rechecks = new Ration(200, 5);
const COMMANDS_PER_UNIT = 500;

const GAPS: Record<NonNullable<CommandLog['gap']>, Note> = {
  interrupted: {
    code: 'started-late',
    text: 'One of the commands failed, but this encoder was already open when recording started.',
  },
  full: {
    code: 'truncated',
    text: `One of the commands failed, but the encoder has more than the ${LIMITS.commands} that are logged.`,
  },
};

const NOT_REPRODUCED: Note = {
  code: 'not-placed',
  text: 'One of the commands failed, but replaying them did not fail in the same way, so it is not known which.',
};

function fileAt(failure: Failure, log: CommandLog, known: KnownFailure): void {
  const finish = failure.call!;
  const commands = log.commands();
  failure.place = { encoder: log.encoder, commands, index: known.index };
  // A pass is begun too often to be given its descriptor before there is a need.
  for (const begin of commands) if (begin.result?.created) begin.result.created.args = callOf(begin, 0).args;
  const command = commands[known.index];
  if (command) failure.call = Object.assign(callOf(command, finish.time), { stop: command.stop ?? finish.stop });
  known.entry = file(failure);
}

function fileAtFinish(failure: Failure, why: Note): void {
  failure.notes.push(why);
  file(failure);
}

/** Moves the failure of a finish() to the command that caused it, and files it. */
export async function placeFailure(failure: Failure, log: CommandLog | null): Promise<void> {
  if (!log || log.gap) return fileAtFinish(failure, GAPS[log?.gap ?? 'interrupted']);
  const finish = failure.call!;
  const state = failure.device!;
  const commands = log.commands();
  const masked = mask(failure.message, finish.inputs);
  const alike = state.knownFailures.filter((known) => known.masked === masked);
  const same = alike.find((known) => repeats(known, commands));
  if (same) return fileAt(failure, log, same);

  const hint = alike.find((known) => sameMethods(known, commands));
  const row = (hint ?? alike[0])?.entry;
  if (row && !rechecks.take(1 + commands.length / COMMANDS_PER_UNIT) && countAsRepeat(failure, row)) return;

  const index = await locate(state, finish, commands, failure.message, hint?.index);
  if (index === null) fileAtFinish(failure, NOT_REPRODUCED);
  else fileAt(failure, log, remember(state, masked, commands, index, finish.time));
}
