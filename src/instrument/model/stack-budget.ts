import type { Settings } from '../../protocol/messages';
import { Math } from '../platform/builtins';
import { capture } from '../platform/capture-stack';
import { Trace } from '../platform/trace';
import type { Frames } from './frames';
import type { Method, Methods } from './method';

/**
 * The stacks that a page starts with: one pool for the calls that pages make in every frame, and one for `cold`
 * methods.
 */
const START = { perFrame: 20_000, cold: 60_000 };
const COLD_STACKS_PER_SECOND = 1_000;
/** A page within both of these numbers of calls keeps a stack on every call. That costs about 3% of a core. */
const SMALL_PAGE = { perSecond: 3_000, perFrame: 500 };
/** A page that makes at most this many calls a second keeps a stack on every call, however large its frames. */
const RESTING_PER_SECOND = 300;
/** On a heavier page, a method keeps its stacks if it is called at most this often in a frame. */
const RARE_PER_FRAME = 4;
const REFILL_MILLISECONDS = 1_000;

/** The stacks that one method may take without drawing on the pools. */
interface Allowance {
  /** Because it is rarely called, or has just been refused. Set anew at each refill. */
  ownStacks: number;
  /** Because a failure of it could not be recognised without a stack. */
  forFailures: number;
  /** The same, but only for the calls with its `watchedArgument`. */
  forWatched: number;
  /** Problems of this method that have no line yet. While there is one, every call gets a stack. */
  problemsWaiting: number;
  callsAtRefill: number;
}

/**
 * Decides which calls get a stack. A stack costs about fifty times what a draw does, so a heavy page cannot have them
 * all.
 */
export class StackBudget {
  private readonly pools = { ...START };
  private readonly lastRefill = { time: 0, frame: 0 };
  /** By method id. */
  private readonly allowances: Allowance[] = [];
  /** The stacks left for a frame that rules will look at. Null in any other frame. */
  private forInspection: number | null = null;

  constructor(
    private readonly methods: Methods,
    private readonly frames: Frames,
    private readonly settings: () => Settings,
  ) {}

  /** The stack of the call under way, if the budget allows one. */
  trace(method: Method): Trace | null {
    return !method.overBudget && this.takeOne(method) ? this.traceAnyway(method) : null;
  }

  /** Like `trace`, for an encoder command with these arguments. */
  traceCommand(method: Method, args: unknown[]): Trace | null {
    if (method.watchedArgument === null || args[0] !== method.watchedArgument) return this.trace(method);
    if (--this.allowanceOf(method).forWatched === 0) method.watchedArgument = null;
    return this.traceAnyway(method);
  }

  traceAnyway(method: Method): Trace {
    const { pause, breakpoint } = this.settings();
    return new Trace(capture(method.wrapper), pause !== 'off' || breakpoint ? method.name : undefined);
  }

  /**
   * Makes every method ask the budget again on its next call. Needed whenever more stacks may be allowed than before.
   */
  reconsider(): void {
    for (const method of this.methods.all) method.overBudget = false;
  }

  /** Refills the budget if a second has passed. The wrappers call this, so that an idle page needs no timer. */
  refill(now: number): void {
    const { pools, lastRefill } = this;
    const seconds = (now - lastRefill.time) / REFILL_MILLISECONDS;
    if (seconds < 1) return;
    const frameCount = Math.max(1, this.frames.current - lastRefill.frame);
    let total = 0;
    for (const method of this.methods.all) {
      const allowance = this.allowanceOf(method);
      const calls = method.calls - allowance.callsAtRefill;
      allowance.callsAtRefill = method.calls;
      total += calls;
      // A method that can raise no error, such as createCommandEncoder, is not worth stacks even when it is rare.
      const isRare = calls <= RARE_PER_FRAME * frameCount && method.filters.length > 0;
      allowance.ownStacks = isRare ? 2 * calls + 4 * RARE_PER_FRAME : 0;
    }
    const isSmall = total <= SMALL_PAGE.perSecond * seconds && total <= SMALL_PAGE.perFrame * frameCount;
    if (isSmall || total <= RESTING_PER_SECOND * seconds) {
      pools.perFrame = Math.max(pools.perFrame, 2 * SMALL_PAGE.perSecond);
    }
    pools.cold = Math.min(START.cold, pools.cold + COLD_STACKS_PER_SECOND * seconds);
    lastRefill.time = now;
    lastRefill.frame = this.frames.current;
    this.reconsider();
  }

  /**
   * After a refused call, the next one from its line is likely to fail too. A stack on that one keeps the count exact.
   */
  expectRepeat(method: Method): void {
    this.allowanceOf(method).ownStacks += 2;
    method.overBudget = false;
  }

  /**
   * Gives every method stacks again for a few frames, so that the repeat of an error brings all the lines that it
   * lacked.
   */
  boost(callsPerFrame: number): void {
    this.pools.perFrame = Math.max(this.pools.perFrame, START.perFrame, 4 * callsPerFrame);
    this.reconsider();
  }

  /**
   * Gives every call of one method a stack for about four frames. If `firstArgument` is a number, only the commands
   * that start with it get one. One bad mesh among thousands then costs the others nothing, wherever it moves in the
   * frame.
   */
  keepTakingStacks(method: Method, firstArgument?: unknown): void {
    const allowance = this.allowanceOf(method);
    const inThisFrame = Math.min(method.calls - method.callsBeforeFrame, START.perFrame);
    const stacks = Math.max(4 * Math.max(method.callsInLastFrame, inThisFrame), 100);
    const watchesNoOther = method.watchedArgument === null || method.watchedArgument === firstArgument;
    if (typeof firstArgument === 'number' && method.spec.role === 'command' && watchesNoOther) {
      method.watchedArgument = firstArgument;
      allowance.forWatched = stacks;
    } else {
      allowance.forFailures = Math.max(allowance.forFailures, stacks);
      method.overBudget = false;
    }
  }

  /** Gives every call of one method a stack until the function that this returns is called. Call that only once. */
  waitForLine(method: Method): () => void {
    const allowance = this.allowanceOf(method);
    allowance.problemsWaiting++;
    return () => void allowance.problemsWaiting--;
  }

  /** Until `endInspection`, no wrapper takes its shortcut, and `stacks` more calls get a stack. */
  beginInspection(stacks: number): void {
    this.forInspection = stacks;
    this.reconsider();
  }

  endInspection(): void {
    this.forInspection = null;
  }

  private allowanceOf({ id }: Method): Allowance {
    return (this.allowances[id] ??= {
      ownStacks: 0,
      forFailures: 0,
      forWatched: 0,
      problemsWaiting: 0,
      callsAtRefill: 0,
    });
  }

  private takeOne(method: Method): boolean {
    const { stacks, breakpoint } = this.settings();
    const allowance = this.allowanceOf(method);
    if (stacks === 'always' || allowance.problemsWaiting > 0 || breakpoint?.occurrence.call === method.name)
      return true;
    if (allowance.forFailures > 0) return allowance.forFailures-- > 0;
    if (allowance.ownStacks > 0) return allowance.ownStacks-- > 0;
    const pool = method.spec.cold ? 'cold' : 'perFrame';
    if (this.pools[pool] > 0) return this.pools[pool]-- > 0;
    if (this.forInspection !== null) return this.forInspection-- > 0;
    method.overBudget = true;
    return false;
  }
}
