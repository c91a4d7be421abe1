import { isRepeatOf, sameMethods } from '../diagnose/known-failures';
import { mask } from '../diagnose/mask';
import type { SubmitProbe } from '../diagnose/probes/probe';
import type { Probes } from '../diagnose/probes/probes';
import { Call } from '../model/call';
import { callOf } from '../model/command';
import type { TrackedDevice } from '../model/device';
import type { Model } from '../model/model';
import { invalidatedBy, type Tracked } from '../model/objects';
import { usesIn } from '../model/resources';
import { Set, WeakSet } from '../platform/builtins';
import { hash } from '../platform/hash';
import { isPromise } from '../platform/realm';
import type { EncoderFailures } from '../problems/encoder-failures';
import { stateLinks } from '../problems/explain/object-links';
import type { Rows } from '../problems/rows';
import { isSameOccurrence, stackMatch, type BreakpointState } from './breakpoint';
import { kindOfCall, kindOfObjects } from './kinds';
import type { Round } from './round';
import type { Stop, Stops } from './stops';

/** A failure counts as a repeat while it comes back within this many frames. */
const RECENT_FRAMES = 3;
/** So many calls of one kind stop for the sake of their different objects, beyond those that prove to be new problems. */
const MOST_IN_DOUBT = 3;

/** A call that the browser has just returned from. */
export interface Returned {
  call: Call;
  device: TrackedDevice | null;
  /** For a submit: the probe that went with it. */
  probe?: SubmitProbe;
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

/** Decides whether the debugger stops within a call, before the browser's verdict on it has arrived. */
export class InCallPauses {
  /** Calls that a probe, or an invalid input, has shown will be refused. */
  private readonly knownRefused = new WeakSet<Call>();

  constructor(
    private readonly model: Model,
    private readonly round: Round,
    private readonly stops: Stops,
    private readonly breakpoint: BreakpointState,
    private readonly probes: Probes,
    private readonly rows: Rows,
    private readonly encoderFailures: EncoderFailures,
  ) {}

  /** For a call that has thrown. It has a stack. */
  atException(call: Call, message: string, args: unknown[]): Stop | null {
    const within = { call, place: null, args };
    const breakpoint = this.breakpoint.on(call.method);
    const match = stackMatch(breakpoint?.occurrence, call.trace);
    if (match === 'stack' || (match === 'line' && isSameOccurrence(breakpoint!.occurrence, call, true))) {
      return this.breakpoint.stopIn(breakpoint!, within, false);
    }
    if (!this.round.isArmed()) return null;
    const isRepeat = this.round.noteSeen(call.trace!.format(), call.method.name + hash(message.replace(/\d+/g, '0')));
    return isRepeat || this.round.isMuted(call) ? null : this.stops.inCall(within, `${call.method.key} threw an exception.`);
  }

  /** A probe to add to a submit that is about to be made, if its refusal could stop the debugger. */
  probeFor(submit: Call, device: TrackedDevice): SubmitProbe | undefined {
    return this.wouldStop(device) || this.breakpoint.on(submit.method) ? this.probes.forSubmit(device) : undefined;
  }

  /** For a call that has just returned `value`. */
  atReturn({ call, device, probe }: Returned, value: unknown, args: unknown[]): Stop | null {
    const settings = this.model.settings();
    if (settings.pause === 'off' && !settings.breakpoint) return null;
    const breakpoint = this.breakpoint.on(call.method);
    const match = stackMatch(breakpoint?.occurrence, call.trace);
    const isSubmit = call.method.spec.role === 'submit';
    const isSame = match !== 'none' && isSameOccurrence(breakpoint!.occurrence, call, false);
    const onlyFollows = this.round.isArmed() && !isSubmit && call.inputs.some((input) => this.isKnownInvalid(input));
    const isWorthAsking = isSame || match === 'stack' || (this.wouldStop(device) && !onlyFollows);
    // Undefined when it is not known.
    const accepted =
      isSubmit || !isWorthAsking || !device ? probe?.verdict() : this.probes.isValid(device, call, value, isSame);
    if (onlyFollows || accepted === false) this.knownRefused.add(call);

    if (match !== 'none') {
      // Without a probe, equal arguments must do. They do not for a submit or a promise, whose fate they do not decide.
      const isSureAnyway = isSame && accepted === undefined && !isSubmit && (match === 'stack' || !isPromise(value));
      const isRefused = accepted === false && (isSame || match === 'stack');
      if (isSureAnyway || isRefused) return this.breakpoint.stopIn(breakpoint!, { call, place: null, args }, isSame && !isSubmit);
    }
    if (accepted !== false || onlyFollows || !this.wouldStop(device)) return null;
    (call.trace ??= this.model.budget.traceAnyway(call.method)).format();
    if (isSubmit) return this.atRefusedSubmit(call, device!, args);
    return this.round.isMuted(call) ? null : this.atRefusedCreation(call, args);
  }

  /** Whether a new validation error on this device would stop the debugger. */
  private wouldStop(device: TrackedDevice | null): boolean {
    return (
      this.round.isArmed() && (this.model.settings().pauseOnCaught || !device?.innermostScope?.catchers.validation)
    );
  }

  private atRefusedCreation(call: Call, args: unknown[]): Stop | null {
    const stack = call.trace!.format();
    const kind = kindOfCall(call);
    if (this.round.noteSeen(stack, kind + kindOfObjects(call.inputs))) return null;
    const earlier = this.round.pausesFor(stack, kind);
    const problems = new Set(earlier.flatMap(({ problem }) => problem ?? []));
    if (earlier.length - problems.size >= MOST_IN_DOUBT) return null;
    const stop = this.stops.inCall({ call, place: null, args }, `${call.method.key} made an invalid object.`);
    earlier.push(stop.pause);
    return stop;
  }

  /** Whether an object is invalid for a reason that needs no further stop. */
  private isKnownInvalid(object: Tracked): boolean {
    const row = this.rows.rowOf(invalidatedBy(object)?.failure);
    return row ? this.round.needsNoStop(row) : object.created !== null && this.knownRefused.has(object.created);
  }

  /**
   * Whether a command buffer repeats an encoder's failure that needs no further stop. If it only has the same methods, this
   * gives the kind of the command that stands where the failing one did.
   */
  private compareWithKnown(device: TrackedDevice, { log, created }: Tracked): true | string {
    if (!log || !created) return '';
    const commands = log.commands();
    let kinds = '';
    for (const { known, row } of this.encoderFailures.known(device)) {
      if (!row || !this.round.needsNoStop(row) || !sameMethods(known, commands)) continue;
      const failed = known.prefix[known.index];
      const kind = failed ? kindOfCall(callOf(commands[known.index]!, 0)) : '';
      const isSameKind = !failed || kind === kindOfCall(new Call(failed.method, null, null, failed.args, 0));
      const isRecent = this.model.frames.current - row.problem.lastFrame <= RECENT_FRAMES;
      if ((isRecent && isSameKind) || isRepeatOf(known, log.encoder, commands, created.time)) return true;
      if (!isSameKind) kinds += kind;
    }
    return kinds;
  }

  private atRefusedSubmit(call: Call, device: TrackedDevice, args: unknown[]): Stop | null {
    const { round, stops } = this;
    const logs = call.operands.map((buffer) => buffer.log?.commands() ?? []);
    const used = [...call.operands, ...logs.flatMap((commands) => usesIn(commands).map(({ object }) => object))];
    const commands = logs.flat();
    if (used.some((object) => this.isKnownInvalid(object)) || commands.some((command) => stops.of(command)))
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
        : round.noteSeen(stack, hash(commands.map(({ method }) => method.id).join() + compared.join('')), RECENT_FRAMES);
    const causes = possibleCauses(used);
    if (isRepeat || [call, ...commands, ...causes].some((each) => round.isMuted(each))) return null;

    const stop = stops.inCall({ call, place: null, args }, 'The browser refused this submit.');
    for (const earlier of causes) {
      stops.share(stop, earlier);
      if (call.operands.includes(earlier.result!)) this.knownRefused.add(earlier);
    }
    return stop;
  }
}
