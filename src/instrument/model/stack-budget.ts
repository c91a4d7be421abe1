import type { Settings } from '../../protocol/messages';
import { Math, Object } from '../platform/builtins';
import { Trace } from '../platform/trace';
import { Churn } from './churn';
import type { CommandLog } from './command-log';
import type { Frames } from './frames';
import { LineWatch, STACKS_PER_SECOND, type Wanted } from './line-watch';
import { RARE_PER_FRAME, type Method, type Methods } from './method';

/**
 * The stacks that a page starts with: for the calls that pages make in every frame, for `cold` methods, and for the routine
 * calls of a cold method that this page makes in every frame.
 */
const START = { perFrame: 20_000, cold: 60_000, churn: 3_000 };
const COLD_STACKS_PER_SECOND = 1_000;
/** A page within both of these numbers of calls keeps a stack on every call. That costs about 3% of a core. */
const SMALL_PAGE = { perSecond: 3_000, perFrame: 500 };
/** A page that makes at most this many calls a second keeps a stack on every call, however large its frames. */
const RESTING_PER_SECOND = 300;
/** With devtools open, a `Trace.task` costs more than its stack. On a heavy page, each per-frame method gets this many. */
const TASKS_PER_SECOND = 10;
const REFILL_MILLISECONDS = 1_000;

/** The stacks that one method may take without drawing on the pools. */
interface Allowance {
  /** Because it is rarely called, or has just been refused. Set anew at each refill. */
  ownStacks: number;
  /** Because a failure of it could not be recognised without a stack. */
  forFailures: number;
  /** The same, but only for the calls with its `watchedArgument`. */
  forWatched: number;
  /** That argument is of a row that waits for its line. */
  watchesForRow: boolean;
  /** How many of its stacks have had a task since the refill. */
  tasks: number;
  callsAtRefill: number;
  callsPerSecond: number;
}

/**
 * Decides which calls get a stack. A stack costs about fifty times what a draw does, so a heavy page cannot have them
 * all.
 */
export class StackBudget {
  readonly lineWatch = new LineWatch();
  /** Rules will look at the present frame. */
  inspecting = false;
  /** Every writeBuffer goes through the guard: for the rules, or for a breakpoint. */
  guardsWrites = false;
  private forInspection = 0;
  private stopping: ReadonlySet<Method> | null = null;
  private isForced: ((method: Method) => boolean) | null = null;
  private readonly churn: Churn;
  private readonly pools = { ...START };
  /** The calls left of the start-up, which counts routine ones too. Null once it is over, or after a boost. */
  private startUpCalls: number | null = START.perFrame;
  private readonly lastRefill = { time: 0, frame: 0 };
  /** By method id. */
  private readonly allowances: Allowance[] = [];

  constructor(
    private readonly methods: Methods,
    private readonly frames: Frames,
    private readonly settings: () => Settings,
  ) {
    this.churn = new Churn(methods);
    frames.onEnd(() => {
      this.churn.noteFrame();
      this.noteStartUp();
    });
  }

  /** The page is too heavy for a stack on every call, and its start-up is over. */
  get isSpent(): boolean {
    return this.pools.perFrame <= 0;
  }

  /**
   * Whether a method's wrapper may take its shortcut for a routine call, which still gets a stack if the budget has one.
   * A busy method takes it from the start, so that the JavaScript engine has optimised it when the stacks run out.
   */
  allowsShortcut(method: Method): boolean {
    if (method.overBudget) return true;
    const { stacks, breakpoint } = this.settings();
    return (method.isFrequent || this.isSpent) && !breakpoint && stacks !== 'always' && !this.stopping?.has(method);
  }

  /**
   * The stack of the call under way, if the budget allows one. It is still to be taken; see `Trace.take`. The browser is
   * sure to accept a `routine` call.
   */
  trace(method: Method, routine = false): Trace | null {
    // Nothing ever refers to a call that neither fails nor makes or changes an object, except a rule.
    if (routine && !method.spec.creates && !method.spec.effect && !this.guardsWrites) return null;
    const isAllowed = (!method.overBudget && this.takeOne(method, routine)) || this.isWaitedFor(method, routine);
    return isAllowed ? this.traceAnyway(method, routine) : null;
  }

  /** Like `trace`, for an encoder command. */
  traceCommand(method: Method, firstArgument: unknown, log: CommandLog | null = null): Trace | null {
    if (method.watchedArgument === null || firstArgument !== method.watchedArgument)
      return this.trace(method) ?? (log && this.lineWatch.takeNearby(method, log) ? this.traceAnyway(method) : null);
    if (--this.allowanceOf(method).forWatched === 0) method.watchedArgument = null;
    return this.traceAnyway(method);
  }

  traceAnyway(method: Method, routine = false): Trace {
    // What a page makes again and again is mostly dropped soon.
    const isPassing = routine || (method.isFrequent && !method.spec.cold);
    const formatting = !method.lasting ? 'on-demand' : isPassing ? 'if-kept' : 'at-once';
    return new Trace(method.wrapper, formatting, !routine && this.takeTask(method) ? method.name : undefined);
  }

  /**
   * Makes every method ask the budget again on its next call. Needed whenever more stacks may be allowed than before.
   */
  reconsider(): void {
    for (const method of this.methods.all) method.overBudget = false;
    this.guardsWrites = this.inspecting || this.hasBreakpointOnAdvice;
  }

  /** The debugger may stop in a call of these methods, so each gets a stack, and none a shortcut. */
  mayStopIn(methods: ReadonlySet<Method>): void {
    this.stopping = methods.size > 0 ? methods : null;
    for (const method of methods) method.overBudget = false;
  }

  /** Every call of the methods that pass `test` gets a stack, until this is called with null. */
  forceStacks(test: ((method: Method) => boolean) | null): void {
    if (test && test !== this.isForced) this.reconsider();
    this.isForced = test;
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
      allowance.tasks = 0;
      allowance.callsPerSecond = calls / seconds;
      this.churn.noteAverage(method, calls / frameCount);
      total += calls;
      // A method that can raise no error, such as createCommandEncoder, is not worth stacks even when it is rare.
      const isRare = calls <= RARE_PER_FRAME * frameCount && method.filters.length > 0;
      allowance.ownStacks = isRare ? 2 * calls + 4 * RARE_PER_FRAME : 0;
    }
    const isSmall = total <= SMALL_PAGE.perSecond * seconds && total <= SMALL_PAGE.perFrame * frameCount;
    if (isSmall || total <= RESTING_PER_SECOND * seconds) {
      pools.perFrame = Math.max(pools.perFrame, 2 * SMALL_PAGE.perSecond);
      this.startUpCalls &&= Math.max(this.startUpCalls, 2 * SMALL_PAGE.perSecond);
      pools.churn = Math.max(pools.churn, START.churn);
    }
    pools.cold = Math.min(START.cold, pools.cold + COLD_STACKS_PER_SECOND * seconds);
    for (const wanted of this.lineWatch.refill((method) => this.allowanceOf(method).callsPerSecond))
      this.watchArgument(wanted, STACKS_PER_SECOND, true);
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
    this.startUpCalls = null;
    this.pools.perFrame = Math.max(this.pools.perFrame, START.perFrame, 4 * callsPerFrame);
    this.pools.churn = Math.max(this.pools.churn, START.churn);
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
    // A failure that is coming now matters more than one that may never come again.
    if (allowance.watchesForRow && typeof firstArgument === 'number') method.watchedArgument = null;
    if (this.watchArgument({ method, firstArgument }, stacks, false)) return;
    allowance.forFailures = Math.max(allowance.forFailures, stacks);
    method.overBudget = false;
  }

  /** Gives a stack to the calls that may be a repeat of this one, until the function that this returns is called. */
  waitForLine(wanted: Wanted): () => void {
    const { method } = wanted;
    this.watchArgument(wanted, STACKS_PER_SECOND, true);
    method.overBudget = false;
    return this.lineWatch.add(wanted, this.allowanceOf(method).callsPerSecond);
  }

  /** Until `endInspection`, every write is recorded, and `stacks` more calls get a stack. */
  beginInspection(stacks: number): void {
    this.inspecting = this.guardsWrites = true;
    this.forInspection = stacks;
    if (stacks > 0) this.reconsider();
  }

  endInspection(): void {
    this.inspecting = false;
    this.forInspection = 0;
    this.guardsWrites = this.hasBreakpointOnAdvice;
  }

  private get hasBreakpointOnAdvice(): boolean {
    return this.settings().breakpoint?.occurrence.accepted !== undefined;
  }

  private allowanceOf({ id }: Method): Allowance {
    return (this.allowances[id] ??= {
      ownStacks: 0,
      forFailures: 0,
      forWatched: 0,
      watchesForRow: false,
      tasks: 0,
      callsAtRefill: 0,
      callsPerSecond: 0,
    });
  }

  /** False unless it is a command with a number first, and no other argument of its method is being watched. */
  private watchArgument({ method, firstArgument }: Wanted, stacks: number, forRow: boolean): boolean {
    const watchesNoOther = method.watchedArgument === null || method.watchedArgument === firstArgument;
    if (typeof firstArgument !== 'number' || method.spec.role !== 'command' || !watchesNoOther) return false;
    method.watchedArgument = firstArgument;
    Object.assign(this.allowanceOf(method), { forWatched: stacks, watchesForRow: forRow });
    return true;
  }

  /** A routine mapAsync can still be aborted. */
  private isWaitedFor(method: Method, routine: boolean): boolean {
    return (!routine || method.spec.effect === 'map') && this.lineWatch.takeAny(method);
  }

  private noteStartUp(): void {
    if (this.startUpCalls === null) return;
    for (const method of this.methods.all)
      if (!method.spec.cold || this.churn.has(method)) this.startUpCalls -= method.callsInLastFrame;
    if (this.startUpCalls > 0) return;
    this.pools.perFrame = 0;
    this.startUpCalls = null;
  }

  private takeTask(method: Method): boolean {
    if (!this.isSpent || method.spec.cold) return true;
    const { pause, breakpoint } = this.settings();
    return pause !== 'off' || breakpoint !== null || this.allowanceOf(method).tasks++ < TASKS_PER_SECOND;
  }

  private takeOne(method: Method, routine: boolean): boolean {
    const { stacks, breakpoint } = this.settings();
    const allowance = this.allowanceOf(method);
    if (stacks === 'always' || breakpoint?.occurrence.call === method.name || this.stopping?.has(method)) return true;
    if (this.isForced?.(method)) return true;
    if (allowance.forFailures > 0) return allowance.forFailures-- > 0;
    if (allowance.ownStacks > 0) return allowance.ownStacks-- > 0;
    const pool = !method.spec.cold ? 'perFrame' : routine && this.churn.has(method) ? 'churn' : 'cold';
    if (this.pools[pool] > 0) return this.pools[pool]-- > 0;
    if (this.forInspection > 0) return this.forInspection-- > 0;
    // A command's shortcut would not ask for the stacks that a waiting row has left.
    if (method.spec.role === 'command' && this.lineWatch.takeAny(method)) return true;
    if (pool !== 'churn') method.overBudget = true;
    return false;
  }
}
