import type { Pause } from '../../report/types';
import type { Call } from '../calls/call';
import type { StackIndex } from '../calls/stack-index';
import { framesOf } from '../calls/trace';
import { Map } from '../platform/builtins';
import { stamp } from '../platform/clock';
import type { Entry } from '../problems/entry';
import { store } from '../record/store';
import { config } from '../settings';
import { siteOf } from './occurrence';

/** One stop of the debugger. `call`, `args` and `why` are what the developer finds in scope. */
export interface Stop {
  call: string | null;
  args: unknown[];
  why: string;
  pause: Pause;
}

/** A round lasts until the next re-arming, and stops at most once for each problem. */
export const round = { number: 1, since: 0, spent: false, seen: new Map<string, StackIndex<{ frame: number }>>() };

/** When each method last stopped within a call. */
export const stoppedAt = new Map<Call['method'], number>();

export function rearm(): void {
  round.number++;
  round.since = stamp();
  round.spent = false;
  round.seen.clear();
}

export function armed(): boolean {
  const { pause } = config.settings;
  return pause === 'every' || (pause === 'first' && !round.spent);
}

export function rootOf(entry: Entry): Entry {
  return entry.cause ? rootOf(entry.cause) : entry;
}

/** Whether the problem, or what it follows from, has had its pause or is not to have one. */
export function dealtWith(entry: Entry): boolean {
  const { muted, pauseOnMuted } = config.settings;
  const root = rootOf(entry);
  if (root.pausedIn === round.number || root.problem.severity !== 'error') return true;
  return !pauseOnMuted && [entry, root].some(({ problem }) => muted.includes(problem.signature));
}

/** Within a call the message is not known yet, so a muted problem is recognised by its stack alone. */
export function mutedSite(call: Pick<Call, 'method' | 'trace'>): boolean {
  const { muted, pauseOnMuted } = config.settings;
  if (pauseOnMuted || muted.length === 0 || !call.trace) return false;
  const site = `${siteOf(call)}.`;
  return muted.some((signature) => signature.startsWith(site));
}

export function newStop(
  call: Pick<Call, 'method' | 'trace'> | null,
  args: unknown[],
  timing: Pause['timing'],
  why: string,
  breakpoint: string | null = null,
): Stop {
  if (!breakpoint) round.spent = true;
  if (call && timing === 'in-call') stoppedAt.set(call.method, stamp());
  const stack = framesOf(call?.trace);
  const name = call?.method.name ?? null;
  const pause: Pause = {
    id: store().id('b'),
    state: 'paused',
    timing,
    why,
    call: name,
    location: stack[0] ?? null,
    stack,
    message: null,
    problem: null,
    breakpoint,
  };
  return { call: name, args, why, pause };
}

/** A paused page runs no timer, so the panel is told now. */
export function announce(stop: Stop): Stop {
  store().source.pause = stop.pause;
  store().touch();
  store().flush();
  return stop;
}

export function resume(stop: Stop): void {
  stop.pause.state = 'resumed';
  // Calls keep their stop until the verdict, and must not keep the page's objects.
  stop.args = [];
  store().touch();
}
