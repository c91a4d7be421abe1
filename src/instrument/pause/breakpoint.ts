import type { Breakpoint, Settings } from '../../protocol/messages';
import type { Occurrence } from '../../report/types';
import { bytesOfWrite } from '../contents/buffer-write';
import type { Call } from '../model/call';
import { callOf, type CommandPlace } from '../model/command';
import type { CommandLog } from '../model/command-log';
import type { Method } from '../model/method';
import { Math } from '../platform/builtins';
import { stamp } from '../platform/clock';
import type { Trace } from '../platform/trace';
import { argumentsHash, placeHash, stateHash } from '../problems/explain/occurrence';
import type { Store } from '../problems/record/store';
import type { Stop, Stops } from './stops';

const WHY = 'You asked to pause where this call fails.';
const WHY_ADVICE = 'You asked to pause at the call that this advice is about.';

/** How much of a stack matches that of a failing occurrence: nothing, the line of the call, or its callers too. */
export function stackMatch(occurrence: Occurrence | undefined, trace: Trace | null): 'none' | 'line' | 'stack' {
  if (!occurrence) return 'none';
  const { site } = occurrence;
  if (!site) return 'stack';
  const actual = trace?.format().prefixes ?? [];
  const wanted = site.split('.');
  if (actual[0] !== wanted[0]) return 'none';
  const last = Math.min(actual.length, wanted.length) - 1;
  return actual[last] === wanted[last] ? 'stack' : 'line';
}

/** Whether a call is like the one that failed in all that a verdict depends on. */
export function isSameOccurrence(
  occurrence: Occurrence,
  call: Call,
  threw: boolean,
  place: CommandPlace | null = null,
): boolean {
  return argumentsHash(call, threw) === occurrence.args && stateHash(call, place) === occurrence.state;
}

/** A float is NaN or infinite if all bits of its exponent are set. */
const isNotFiniteAt = (bytes: Uint8Array | null, at: number): boolean =>
  bytes !== null && ((bytes[at + 3] ?? 0) & 0x7f) === 0x7f && bytes[at + 2]! >= 0x80;

/** Follows the breakpoint that "Pause here" sets. Each one stops once. */
export class BreakpointState {
  private latest = { id: '', since: 0, used: false };

  constructor(
    private readonly settings: () => Settings,
    private readonly store: Store,
    private readonly stops: Stops,
  ) {}

  /** The breakpoint on this method, unless it has had its stop. */
  on(method: Method): Breakpoint | null {
    const { breakpoint } = this.settings();
    if (breakpoint?.occurrence.call !== method.name) return null;
    if (breakpoint.except?.includes(this.store.source.id)) return null;
    if (breakpoint.id !== this.latest.id) this.latest = { id: breakpoint.id, since: stamp(), used: false };
    return this.latest.used ? null : breakpoint;
  }

  /** Whether a call was made while the breakpoint was already set. */
  wasSetBefore(call: Call): boolean {
    return call.time > this.latest.since;
  }

  /** Uses the breakpoint up, and gives its id. */
  use(breakpoint: Breakpoint): string {
    this.latest.used = true;
    return breakpoint.id;
  }

  /** If the call `isSame` as the one that the breakpoint was set on, so is its problem. */
  stopIn(breakpoint: Breakpoint, within: NonNullable<Stop['within']>, isSame: boolean): Stop {
    const isAccepted = breakpoint.occurrence.accepted !== undefined;
    const stop = this.stops.inCall(within, isAccepted ? WHY_ADVICE : WHY, this.use(breakpoint));
    if (isAccepted) stop.isAccepted = true;
    const problem = isSame && this.store.record.problems.get(breakpoint.problem ?? '');
    if (problem) this.stops.expect(stop, problem);
    return stop;
  }

  /** Whether to stop in a call that advice is about. The browser accepts it, so no probe could tell it from the others. */
  atAccepted(call: Call, args: unknown[]): Stop | null {
    const breakpoint = this.on(call.method);
    if (!breakpoint?.occurrence.accepted) return null;
    const { occurrence } = breakpoint;
    const { anyArguments, notFiniteAt } = breakpoint.occurrence.accepted;
    const match = stackMatch(occurrence, call.trace);
    const isHit = anyArguments ? match === 'stack' : match !== 'none' && isSameOccurrence(occurrence, call, false);
    const hasBadData = notFiniteAt === undefined || isNotFiniteAt(bytesOfWrite(args), notFiniteAt);
    return isHit && hasBadData ? this.stopIn(breakpoint, { call, place: null, args }, true) : null;
  }

  /** Whether to stop in the command that has just been added to `log`. */
  atCommand(method: Method, log: CommandLog, args: unknown[]): Stop | null {
    const breakpoint = this.on(method);
    if (!breakpoint) return null;
    const commands = log.commands();
    const place = { encoder: log.encoder, commands, index: commands.length - 1 };
    const command = commands[place.index]!;
    const { occurrence } = breakpoint;
    const match = stackMatch(occurrence, command.trace);
    if (match === 'none') return null;
    const call = callOf(command, stamp());
    const isSame = isSameOccurrence(occurrence, call, false, place);
    // Where the arguments differ from one failure to the next, the command is known by its place in the encoder.
    const isAtPlace = (): boolean => occurrence.place !== null && placeHash(place) === occurrence.place;
    const isHit = isSame || (match === 'stack' && (occurrence.accepted?.anyArguments ?? isAtPlace()));
    return isHit ? this.stopIn(breakpoint, { call, place, args }, isSame || !!occurrence.accepted) : null;
  }
}
