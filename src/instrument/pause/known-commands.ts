import { isRepeatOf, sameMethods, type KnownFailure } from '../diagnose/known-failures';
import { callOf, type CommandPlace } from '../model/command';
import type { CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import type { Model } from '../model/model';
import { Set } from '../platform/builtins';
import { stamp } from '../platform/clock';
import type { EncoderFailures } from '../problems/encoder-failures';
import type { Row } from '../problems/rows';
import { isSameOccurrence, stackMatch } from './breakpoint';
import type { Round } from './round';
import type { Stop, Stops } from './stops';

const WHY = 'This command is about to fail as it has before.';
/** A failure is still going on if it came within this many frames. Firefox answers about ten frames late. */
const RECENT_FRAMES = 30;

interface Candidate {
  known: KnownFailure;
  row: Row;
}

/** Stops in a command that is known to fail, and not only in the submit that it spoils. */
export class KnownCommands {
  private candidates: Candidate[] = [];

  constructor(
    private readonly model: Model,
    private readonly round: Round,
    private readonly stops: Stops,
    private readonly encoderFailures: EncoderFailures,
  ) {
    model.frames.onEnd(() => this.refresh());
  }

  /** Picks the failures that are still to have their stop. Their methods take no shortcut until then. */
  refresh(): void {
    const { budget, devices } = this.model;
    const isArmed = this.round.isArmed();
    if (!isArmed && this.candidates.length === 0) return;
    const all = isArmed ? devices.all().flatMap((device) => this.encoderFailures.known(device)) : [];
    this.candidates = all.filter((each): each is Candidate => {
      const { known, row } = each;
      // A heavy page is not slowed for a failure that has stopped coming.
      return row !== null && known.index < known.total && this.isDue(row) && (this.isRecent(row) || !budget.isSpent);
    });
    budget.mayStopIn(new Set(this.candidates.map(({ known }) => known.prefix[known.index]!.method)));
  }

  atCommand(method: Method, log: CommandLog, args: unknown[]): Stop | null {
    if (this.candidates.length === 0 || log.gap) return null;
    const commands = log.commands();
    const place = { encoder: log.encoder, commands, index: commands.length - 1 };
    const row = this.candidates.find(
      (each) =>
        each.known.prefix[each.known.index]!.method === method && this.isDue(each.row) && this.repeats(each, place),
    )?.row;
    if (!row) return null;
    const stop = this.stops.inCall({ call: callOf(commands[place.index]!, stamp()), place, args }, WHY);
    this.stops.expect(stop, row.problem);
    this.round.noteStopFor(row);
    this.refresh();
    return stop;
  }

  private isDue(row: Row): boolean {
    const isWanted = this.model.settings().pauseOnCaught || row.problem.scope === null;
    return isWanted && !row.cause && this.round.isArmed() && !this.round.needsNoStop(row);
  }

  private isRecent({ problem }: Row): boolean {
    return this.model.frames.current - problem.lastFrame <= RECENT_FRAMES;
  }

  private repeats({ known, row }: Candidate, place: CommandPlace): boolean {
    const { encoder, commands, index } = place;
    const command = commands[index]!;
    const { occurrence } = row.problem;
    if (!occurrence || stackMatch(occurrence, command.trace) === 'none') return false;
    const isAtSamePlace = index === known.index && sameMethods(known, commands);
    if (isAtSamePlace && isRepeatOf(known, encoder, commands, stamp())) return true;
    // A draw fails by its arguments and its state. Any other command may fail by what came before it, too.
    const dependsOnState = command.method.spec.reads !== undefined || (isAtSamePlace && this.isRecent(row));
    return dependsOnState && isSameOccurrence(occurrence, callOf(command, stamp()), false, place);
  }
}
