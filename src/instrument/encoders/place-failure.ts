import { LIMITS } from '../../report/limits';
import type { Note } from '../../report/types';
import { Ration } from '../calls/ration';
import type { Failure } from '../explain/failure';
import { mask } from '../explain/mask';
import { file } from '../record/problems';
import { remember, repeats, sameMethods, type KnownFailure } from './known-failures';
import { callOf, type Command, type CommandLog } from './log';
import { locate } from './replay';

/** For failures that look like a known one but for their arguments. One that is new is always replayed. */
const rechecks = new Ration(100, 5);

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

async function find(failure: Failure, commands: Command[]): Promise<KnownFailure | null> {
  const finish = failure.call!;
  const state = failure.device!;
  const masked = mask(failure.message, finish.inputs);
  const alike = state.knownFailures.filter((known) => known.masked === masked && sameMethods(known, commands));
  const known = alike.find((candidate) => repeats(candidate, commands));
  if (known) return known;
  if (alike.length === 1 && !rechecks.take()) return alike[0]!;
  const index = await locate(state, finish, commands, failure.message, alike[0]?.index);
  return index === null ? null : remember(state, masked, commands, index, finish.time);
}

/** Moves the failure of a finish() to the command that caused it, and files it. */
export async function placeFailure(failure: Failure, log: CommandLog | null): Promise<void> {
  const finish = failure.call!;
  if (!log || log.gap) {
    failure.notes.push(GAPS[log?.gap ?? 'interrupted']);
    file(failure);
    return;
  }
  const commands = log.commands();
  const known = await find(failure, commands);
  if (known) {
    failure.place = { encoder: log.encoder, commands, index: known.index };
    // A pass is begun too often to be given its descriptor before there is a need.
    for (const begin of commands) if (begin.result?.created) begin.result.created.args = callOf(begin, 0).args;
    const command = commands[known.index];
    if (command) failure.call = Object.assign(callOf(command, finish.time), { stop: command.stop ?? finish.stop });
  } else {
    failure.notes.push(NOT_REPRODUCED);
  }
  const entry = file(failure);
  if (known) known.entry = entry;
}
