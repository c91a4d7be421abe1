import { LIMITS } from '../../report/limits';
import type { Note } from '../../report/types';
import { CommandFinder } from '../diagnose/find-command';
import type { KnownFailure } from '../diagnose/known-failures';
import { callOf, shortFormOf, type Command, type CommandPlace, type PlaceSummary } from '../model/command';
import type { CommandLog } from '../model/command-log';
import type { TrackedDevice } from '../model/device';
import type { Failure } from '../model/failure';
import type { Model } from '../model/model';
import type { Tracked } from '../model/objects';
import { Object, WeakMap } from '../platform/builtins';
import { fenced, fencedAsync } from '../platform/faults';
import type { Problems } from './problems';
import type { Row } from './rows';

const STEP = 'finding the failing command';

const WHY_NOT_PLACED = {
  interrupted: { code: 'started-late', text: 'this encoder was already open when recording started' },
  full: { code: 'truncated', text: `the encoder has more than the ${LIMITS.commands} that are logged` },
  tangled: { code: 'not-placed', text: 'one that threw had others made from within its arguments' },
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

/** Passes are begun too often for each to keep its descriptor, so they get it only once one may be shown. */
function withDescriptors(commands: Command[]): Command[] {
  for (const begin of commands) if (begin.result?.created) begin.result.created.args = callOf(begin, 0).args;
  return commands;
}

/** Makes a failure that of the command at `place`. If that is past the last command, the failure keeps its call. */
export function moveToCommand(failure: Failure, place: CommandPlace): void {
  const { time, ordinal } = failure.call!;
  const { commands, index } = shortFormOf(place);
  const command = withDescriptors(commands)[index];
  if (command) failure.call = Object.assign(callOf(command, time), { ordinal });
  failure.place = place;
}

/** Where a known failure is in a log that repeats it. Most repeats are only counted, which needs few of the commands. */
class RepeatedPlace implements CommandPlace {
  readonly encoder: Tracked;
  readonly index: number;
  readonly summary: PlaceSummary;
  private decoded?: Command[];

  constructor(
    private readonly log: CommandLog,
    { index, total, outline, leadingUp }: KnownFailure,
  ) {
    const encoder = (this.encoder = log.encoder);
    const commands = log.commandsAt(outline);
    this.index = index;
    this.summary = { outline: { encoder, commands, index: commands.length - (index < total ? 1 : 0) }, leadingUp };
  }

  get commands(): Command[] {
    return (this.decoded ??= withDescriptors(this.log.commands()));
  }
}

/** Records the error of a finish() at the command that caused it. */
export class EncoderFailures {
  private readonly finder: CommandFinder;
  private readonly rows = new WeakMap<KnownFailure, Row | null>();

  constructor(
    private readonly model: Model,
    private readonly problems: Problems,
  ) {
    this.finder = new CommandFinder(model.clock);
  }

  record(failure: Failure, log: CommandLog | null): void {
    const { problems } = this;
    if (!log || log.gap) {
      leaveAtFinish(failure, log?.gap ?? 'interrupted');
      return problems.recordInOrder(failure);
    }
    log.failed = true;
    // The search starts before its turn comes, so that the questions about many frames share one trip to the GPU
    // process.
    const answer = fencedAsync(STEP, () => this.finder.find(failure.device!, failure.call!, log, failure.message));
    this.model.pending.inOrder(async () => {
      const found = (await answer) ?? 'fault';
      if (typeof found === 'string') {
        leaveAtFinish(failure, found);
      } else {
        fenced(STEP, () => moveToCommand(failure, new RepeatedPlace(log, found)));
        problems.rows.whenCounted(failure, (row) => this.rows.set(found, row));
      }
      problems.recordFailure(failure);
    });
  }

  /** The failing commands that have been found on a device, each with the row that it was last counted in. */
  known(device: TrackedDevice): { known: KnownFailure; row: Row | null }[] {
    return this.finder.knownFailures(device).map((known) => ({ known, row: this.rows.get(known) ?? null }));
  }
}
