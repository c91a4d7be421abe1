import { isRepeatOf, sameMethods } from '../diagnose/known-failures';
import { mask } from '../diagnose/mask';
import { Call } from '../model/call';
import { callOf, type Command } from '../model/command';
import type { TrackedDevice } from '../model/device';
import type { Model } from '../model/model';
import type { Tracked } from '../model/objects';
import { usesIn } from '../model/resources';
import { Set } from '../platform/builtins';
import { hash } from '../platform/hash';
import type { EncoderFailures } from '../problems/encoder-failures';
import { stateLinks } from '../problems/explain/object-links';
import { stackMatch } from './breakpoint';
import { kindOfCall } from './kinds';
import type { Round } from './round';
import type { Stop, Stops } from './stops';

/** A failure counts as a repeat while it comes back within this many frames. */
const RECENT_FRAMES = 3;

/** What is known of refused calls before their verdicts. */
export interface Refusals {
  add(call: Call): void;
  /** Whether an object is invalid for a reason that needs no further stop. */
  isKnownInvalid(object: Tracked): boolean;
}

/**
 * The calls behind these objects that were refused or have no verdict yet. Any of them may be why a submit was refused.
 */
function possibleCauses(objects: Tracked[], found = new Set<Call>()): Set<Call> {
  for (const { created } of objects) {
    if (!created || found.has(created) || !(created.result?.pending || created.refused)) continue;
    possibleCauses(created.inputs, found.add(created));
  }
  return found;
}

/** Decides whether a submit that the browser has refused is news, and so stops the debugger. */
export class SubmitPauses {
  constructor(
    private readonly model: Model,
    private readonly round: Round,
    private readonly stops: Stops,
    private readonly encoderFailures: EncoderFailures,
    private readonly refusals: Refusals,
  ) {}

  /**
   * Whether a command buffer repeats an encoder's failure that needs no further stop. If it only has the same methods, this
   * gives the kind of the command that stands where the failing one did.
   */
  private compareWithKnown(device: TrackedDevice, { log, created }: Tracked): true | string {
    if (!log || !created) return '';
    const commands = log.commands();
    let kinds = '';
    for (const { known, row } of this.encoderFailures.known(device)) {
      if (!row || !this.round.needsNoStop(row)) continue;
      const hasSameMethods = sameMethods(known, commands);
      if (hasSameMethods && isRepeatOf(known, log.encoder, commands, created.time)) return true;
      const failed = known.prefix[known.index];
      const kind = failed && kindOfCall(new Call(failed.method, null, null, failed.args, 0));
      const isAlike = (command: Command): boolean =>
        command.method === failed!.method && kindOfCall(callOf(command, 0)) === kind;
      const isOnItsLine = ({ trace }: Command): boolean =>
        !trace || stackMatch(row.problem.occurrence ?? undefined, trace) !== 'none';
      // In a frame that has changed, the failing command may be anywhere.
      const hasIt = hasSameMethods
        ? !failed || isAlike(commands[known.index]!)
        : failed && commands.some((command) => isAlike(command) && isOnItsLine(command));
      if (hasIt && this.model.frames.current - row.problem.lastFrame <= RECENT_FRAMES) return true;
      if (hasSameMethods && !hasIt) kinds += kindOfCall(callOf(commands[known.index]!, 0));
    }
    return kinds;
  }

  atRefusal(call: Call, device: TrackedDevice, args: unknown[]): Stop | null {
    const { round, stops } = this;
    const logs = call.operands.map((buffer) => buffer.log?.commands() ?? []);
    const used = [...call.operands, ...logs.flatMap((commands) => usesIn(commands).map(({ object }) => object))];
    const commands = logs.flat();
    if (used.some((object) => this.refusals.isKnownInvalid(object)) || commands.some((command) => stops.of(command)))
      return null;
    const compared = call.operands.map((buffer) => this.compareWithKnown(device, buffer));
    if (compared.includes(true)) return null;

    // A repeat is known by the resources that were unusable or, if there are none, by its commands.
    const unusable = used.filter((object) => stateLinks(object, call.time).length > 0);
    const stack = call.trace!.format();
    const isRepeat =
      unusable.length > 0
        ? round.noteSeen(
            stack,
            unusable.map(({ created, label }) => created?.trace?.format().top + mask(label, [])).join(),
          )
        : round.noteSeen(
            stack,
            hash(commands.map(({ method }) => method.id).join() + compared.join('')),
            RECENT_FRAMES,
          );
    // The next frames can come before the browser has answered for the last stop, and most likely fail as that one did.
    const stopped = round.stopsFor(stack, call.method.name);
    const isTooSoon = stopped.some(({ pause, frame }) => pause.problem === null && frame < call.frame);
    const causes = possibleCauses(used);
    if (isRepeat || isTooSoon || [call, ...commands, ...causes].some((each) => round.isMuted(each))) return null;

    const stop = stops.inCall({ call, place: null, args }, 'The browser refused this submit.');
    stopped.push({ pause: stop.pause, frame: call.frame });
    for (const earlier of causes) {
      stops.share(stop, earlier);
      if (call.operands.includes(earlier.result!)) this.refusals.add(earlier);
    }
    return stop;
  }
}
