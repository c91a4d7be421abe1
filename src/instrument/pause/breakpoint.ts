import type { Breakpoint } from '../../protocol/messages';
import type { Call } from '../calls/call';
import type { Method } from '../calls/method';
import type { Trace } from '../calls/trace';
import { callOf, type CommandLog } from '../encoders/log';
import { Math, Object } from '../platform/builtins';
import { stamp } from '../platform/clock';
import { store } from '../record/store';
import { config } from '../settings';
import { argumentsHash, placeHash, stateHash } from './occurrence';
import { newStop, type Stop } from './stops';

const WHY = 'You asked to pause where this call fails.';

const latest = { id: '', since: 0, spent: false };

/** The breakpoint on this method, unless it has had its stop. */
export function breakpointOn(method: Method): Breakpoint | null {
  const { breakpoint } = config.settings;
  if (breakpoint?.occurrence.call !== method.name) return null;
  if (breakpoint.except?.includes(store().source.id)) return null;
  if (breakpoint.id !== latest.id) Object.assign(latest, { id: breakpoint.id, since: stamp(), spent: false });
  return latest.spent ? null : breakpoint;
}

/** How well a stack fits the breakpoint's: not at all, in the line of the call, or in its callers too. */
export function fit({ occurrence: { site } }: Breakpoint, trace: Trace | null): 'none' | 'line' | 'stack' {
  if (!site) return 'stack';
  const mine = trace?.format().prefixes ?? [];
  const theirs = site.split('.');
  if (mine[0] !== theirs[0]) return 'none';
  const last = Math.min(mine.length, theirs.length) - 1;
  return mine[last] === theirs[last] ? 'stack' : 'line';
}

/** Whether a call is like the one that failed in all that a verdict depends on. */
export function sameOccurrence({ occurrence }: Breakpoint, call: Call, threw: boolean): boolean {
  return argumentsHash(call, threw) === occurrence.args && stateHash(call, null) === occurrence.state;
}

export function spend(breakpoint: Breakpoint): string {
  latest.spent = true;
  return breakpoint.id;
}

export function hit(breakpoint: Breakpoint, call: Pick<Call, 'method' | 'trace'>, args: unknown[]): Stop {
  return newStop(call, args, 'in-call', WHY, spend(breakpoint));
}

/** Whether a call was made while the breakpoint was already set. */
export function madeSinceSet(call: Call): boolean {
  return call.time > latest.since;
}

/** For the command that has just been logged. */
export function stopAtCommand(method: Method, log: CommandLog, args: unknown[]): Stop | null {
  const breakpoint = breakpointOn(method);
  if (!breakpoint) return null;
  const commands = log.commands();
  const place = { encoder: log.encoder, commands, index: commands.length - 1 };
  const command = commands[place.index]!;
  const closeness = fit(breakpoint, command.trace);
  if (closeness === 'none') return null;
  const { occurrence } = breakpoint;
  const call = callOf(command, stamp());
  const same = argumentsHash(call, false) === occurrence.args && stateHash(call, place) === occurrence.state;
  if (!same && !(occurrence.place && closeness === 'stack' && placeHash(place) === occurrence.place)) return null;
  return (command.stop = hit(breakpoint, command, args));
}
