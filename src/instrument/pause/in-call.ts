import { isRepeatOf, sameMethods } from '../diagnose/known-failures';
import { mask } from '../diagnose/mask';
import type { SubmitProbe } from '../diagnose/probes/probe';
import type { Probes } from '../diagnose/probes/probes';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Model } from '../model/model';
import { invalidatedBy, Tracked } from '../model/objects';
import { usesIn } from '../model/resources';
import { Set, stringify, WeakSet } from '../platform/builtins';
import { hash } from '../platform/hash';
import { isPromise } from '../platform/realm';
import type { EncoderFailures } from '../problems/encoder-failures';
import { stateLinks } from '../problems/explain/object-links';
import type { Rows } from '../problems/rows';
import { isSameOccurrence, stackMatch, type BreakpointState } from './breakpoint';
import type { Round } from './round';
import type { Stop, Stops } from './stops';

const LATER = "The browser's message can only arrive after you resume.";
/** A failure counts as a repeat while it comes back within this many frames. */
const RECENT_FRAMES = 3;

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
  atException(call: Call, args: unknown[]): Stop | null {
    const breakpoint = this.breakpoint.on(call.method);
    const match = stackMatch(breakpoint, call.trace);
    if (match === 'stack' || (match === 'line' && isSameOccurrence(breakpoint!, call, true))) {
      return this.breakpoint.stopIn(breakpoint!, call, args);
    }
    if (!this.round.isArmed() || this.isRepeat(call) || this.round.isMuted(call)) return null;
    return this.stops.create(call, args, 'in-call', `${call.method.key} threw an exception.`);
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
    const match = stackMatch(breakpoint, call.trace);
    const isSubmit = call.method.spec.role === 'submit';
    const isSame = match !== 'none' && isSameOccurrence(breakpoint!, call, false);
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
      if (isSureAnyway || isRefused) return this.breakpoint.stopIn(breakpoint!, call, args);
    }
    if (accepted !== false || onlyFollows || !this.wouldStop(device)) return null;
    (call.trace ??= this.model.budget.traceAnyway(call.method)).format();
    if (isSubmit) return this.atRefusedSubmit(call, device!, args);
    if (this.isRepeat(call) || this.round.isMuted(call)) return null;
    return this.stops.create(call, args, 'in-call', `${call.method.key} made an invalid object. ${LATER}`);
  }

  /** Whether a new validation error on this device would stop the debugger. */
  private wouldStop(device: TrackedDevice | null): boolean {
    return (
      this.round.isArmed() && (this.model.settings().pauseOnCaught || !device?.innermostScope?.catchers.validation)
    );
  }

  /** Labels and numbers are left out of the comparison, as they are when messages are folded. */
  private isRepeat(call: Call): boolean {
    const shape = stringify(call.args, (key, value: unknown) => {
      if (value instanceof Tracked) return value.type;
      return key === 'label' || typeof value === 'bigint' ? undefined : value;
    });
    return this.round.noteSeen(call.trace!.format(), call.method.name + hash(shape.replace(/\d+/g, '0')));
  }

  /** Whether an object is invalid for a reason that needs no further stop. */
  private isKnownInvalid(object: Tracked): boolean {
    const row = this.rows.rowOf(invalidatedBy(object)?.failure);
    return row ? this.round.needsNoStop(row) : object.created !== null && this.knownRefused.has(object.created);
  }

  /** Whether a command buffer repeats an encoder's failure that needs no further stop. */
  private repeatsKnownFailure(device: TrackedDevice, { log, created }: Tracked): boolean {
    if (!log || !created) return false;
    const commands = log.commands();
    return this.encoderFailures.known(device).some(({ known, row }) => {
      if (!row || !this.round.needsNoStop(row) || !sameMethods(known, commands)) return false;
      const isRecent = this.model.frames.current - row.problem.lastFrame <= RECENT_FRAMES;
      return isRecent || isRepeatOf(known, log.encoder, commands, created.time);
    });
  }

  private atRefusedSubmit(call: Call, device: TrackedDevice, args: unknown[]): Stop | null {
    const { round, stops } = this;
    const logs = call.operands.map((buffer) => buffer.log?.commands() ?? []);
    const used = [...call.operands, ...logs.flatMap((commands) => usesIn(commands).map(({ object }) => object))];
    const commands = logs.flat();
    if (used.some((object) => this.isKnownInvalid(object)) || commands.some((command) => stops.of(command)))
      return null;
    if (call.operands.some((buffer) => this.repeatsKnownFailure(device, buffer))) return null;

    // A repeat is known by the resources that were unusable or, if there are none, by its commands.
    const unusable = used.filter((object) => stateLinks(object, call.time).length > 0);
    const stack = call.trace!.format();
    const isRepeat =
      unusable.length > 0
        ? round.noteSeen(
            stack,
            unusable.map(({ created, label }) => created?.trace?.format().top + mask(label, [])).join(),
          )
        : round.noteSeen(stack, hash(commands.map(({ method }) => method.id).join()), RECENT_FRAMES);
    const causes = possibleCauses(used);
    if (isRepeat || [call, ...commands, ...causes].some((each) => round.isMuted(each))) return null;

    const stop = stops.create(call, args, 'in-call', `The browser refused this submit. ${LATER}`);
    for (const earlier of causes) {
      stops.share(stop, earlier);
      if (call.operands.includes(earlier.result!)) this.knownRefused.add(earlier);
    }
    return stop;
  }
}
