import { LIMITS } from '../../report/limits';
import type { Note } from '../../report/types';
import { findCommand } from '../diagnose/find-command';
import { callOf, type Command, type CommandLog } from '../encoders/log';
import { afterFiling, type Failure } from '../explain/failure';
import type { Tracked } from '../objects';
import { inOrder } from '../pending';
import { Object } from '../platform/builtins';
import { fenced, fencedAsync } from '../platform/faults';
import { file } from './file';

const WHY_NOT_PLACED = {
  interrupted: { code: 'started-late', text: 'this encoder was already open when recording started' },
  full: { code: 'truncated', text: `the encoder has more than the ${LIMITS.commands} that are logged` },
  'not-reproduced': {
    code: 'not-placed',
    text: 'replaying them did not fail in the same way, so it is not known which',
  },
  'too-many': { code: 'not-placed', text: 'so many different encoders failed that this one was not searched' },
  fault: { code: 'fault', text: 'WebGPU Errors itself failed in the search for it' },
} satisfies Record<string, Note>;

function leaveAtFinish(failure: Failure, why: keyof typeof WHY_NOT_PLACED): void {
  const { code, text } = WHY_NOT_PLACED[why];
  failure.notes.push({ code, text: `One of the commands failed, but ${text}.` });
}

/** Makes a failure that of `commands[index]`. Past the last command, it stays with its own call. */
export function moveTo(failure: Failure, encoder: Tracked, commands: Command[], index: number): void {
  const { time, stop, ordinal } = failure.call!;
  // A pass is begun too often to be given its descriptor before there is a need.
  for (const begin of commands) if (begin.result?.created) begin.result.created.args = callOf(begin, 0).args;
  const command = commands[index];
  if (command) failure.call = Object.assign(callOf(command, time), { stop: command.stop ?? stop, ordinal });
  failure.place = { encoder, commands, index };
}

/** Moves the failure of a finish() to the command that caused it, and files it. */
export function placeFailure(failure: Failure, log: CommandLog | null): void {
  if (!log || log.gap) {
    leaveAtFinish(failure, log?.gap ?? 'interrupted');
    return inOrder(() => file(failure));
  }
  const step = 'finding the failing command';
  const commands = log.commands();
  // At once, and not in its turn: the questions about many frames can then share one trip to the GPU process.
  const answer = fencedAsync(step, () => findCommand(failure.device!, failure.call!, commands, failure.message));
  inOrder(async () => {
    const found = (await answer) ?? 'fault';
    if (typeof found === 'string') {
      leaveAtFinish(failure, found);
    } else {
      fenced(step, () => moveTo(failure, log.encoder, commands, found.index));
      afterFiling(failure, (entry) => (found.entry = entry));
    }
    file(failure);
  });
}
