import { Math } from '../platform/builtins';
import { frames } from '../platform/clock';
import { config } from '../settings';
import { capture } from '../platform/capture-stack';
import { allMethods, type Method } from './method';
import { Trace } from './trace';

/** Stacks for start-up: one pool for calls that pages make each frame, and one for the rest. */
const START = { hot: 20_000, cold: 60_000 };
/** A page within both of these keeps full detail, for about 3% of a core. */
const LIGHT = { perSecond: 3_000, perFrame: 500 };
/** So does one that draws large frames, but rarely. */
const RESTING_PER_SECOND = 300;
const COLD_REFILL = 1_000;
/** On a heavier page, so does each method that is called no more often than this in a frame. */
const RARE_PER_FRAME = 4;
const WINDOW_MILLISECONDS = 1_000;

const pools = { ...START };
const window = { start: 0, frame: 0, calls: [] as number[] };

export function reconsiderLean(): void {
  for (const method of allMethods) method.lean = false;
}

function mayTrace(method: Method): boolean {
  const { stacks, breakpoint } = config.settings;
  if (stacks === 'always' || method.wanted > 0 || breakpoint?.occurrence.call === method.name) return true;
  if (method.forFailures > 0) return method.forFailures-- > 0;
  if (method.allowance > 0) return method.allowance-- > 0;
  const pool = method.spec.cold ? 'cold' : 'hot';
  if (pools[pool] > 0) return pools[pool]-- > 0;
  method.lean = true;
  return false;
}

/** The stack of the call under way, if the budget allows. */
export function traceWithinBudget(method: Method): Trace | null {
  return !method.lean && mayTrace(method) ? traceNow(method) : null;
}

export function traceNow(method: Method): Trace {
  const { pause, breakpoint } = config.settings;
  return new Trace(capture(method.wrapper), pause !== 'off' || breakpoint ? method.name : undefined);
}

/** Refills the budgets once a second. Calls drive it, so that an idle page has no timer. */
export function refill(now: number): void {
  const seconds = (now - window.start) / WINDOW_MILLISECONDS;
  if (seconds < 1) return;
  const frameCount = Math.max(1, frames.current - window.frame);
  let total = 0;
  for (const method of allMethods) {
    const calls = method.calls - (window.calls[method.id] ?? 0);
    window.calls[method.id] = method.calls;
    total += calls;
    // A call that can raise no error, such as createCommandEncoder, is not worth even that.
    const rare = calls <= RARE_PER_FRAME * frameCount && method.filters.length > 0;
    method.allowance = rare ? 2 * calls + 4 * RARE_PER_FRAME : 0;
  }
  const light = total <= LIGHT.perSecond * seconds && total <= LIGHT.perFrame * frameCount;
  if (light || total <= RESTING_PER_SECOND * seconds) pools.hot = Math.max(pools.hot, 2 * LIGHT.perSecond);
  pools.cold = Math.min(START.cold, pools.cold + COLD_REFILL * seconds);
  window.start = now;
  window.frame = frames.current;
  reconsiderLean();
}

/** Full detail again after an error, for a few frames of `callsPerFrame`, so that a repeat brings every line. */
export function boost(callsPerFrame: number): void {
  pools.hot = Math.max(pools.hot, START.hot, 4 * callsPerFrame);
  reconsiderLean();
}

/**
 * A stack on every call of one method, for about four frames. With `firstArgument`, a number, only on the calls that start
 * with it: one bad mesh among thousands then costs the others nothing, wherever it moves in the frame.
 */
export function keepTakingStacks(method: Method, firstArgument?: unknown): void {
  const perFrame = Math.max(method.callsInLastFrame, Math.min(method.calls - method.callsBeforeFrame, START.hot));
  const stacks = Math.max(4 * perFrame, 100);
  const isOnlySuspect = method.forSuspects === 0 || method.suspect === firstArgument;
  if (typeof firstArgument === 'number' && method.spec.role === 'command' && isOnlySuspect) {
    method.suspect = firstArgument;
    method.forSuspects = stacks;
  } else {
    method.forFailures = Math.max(method.forFailures, stacks);
    method.lean = false;
  }
}

/** As `traceWithinBudget`, for a command with these arguments. */
export function traceCommand(method: Method, args: unknown[]): Trace | null {
  if (method.forSuspects === 0 || args[0] !== method.suspect) return traceWithinBudget(method);
  method.forSuspects--;
  return traceNow(method);
}
