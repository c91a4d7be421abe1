/** What a rule is, what it can hear of, and what it can do. This is the only file of the engine that a rule imports. */
import type { AdviceRule, Problem, Scope } from '../../../report/types';
import type { Call } from '../../model/call';
import type { Capabilities } from '../../model/device';
import type { Failure, Link } from '../../model/failure';
import type { Method } from '../../model/method';
import type { Tracked } from '../../model/objects';
import type { PageScope } from '../../model/page-scope';
import type { Dispatch, Draw, Pass } from '../../model/passes';
import type { UnknownMember } from '../../model/snapshot';
import type { Frame } from '../../model/timeline';
import type { Clock } from '../../platform/clock';

/** A failure, and the problem of the report that it has been counted in. */
export interface CountedFailure {
  failure: Failure;
  problem: Readonly<Problem>;
}

/** Each event, with what its listener is given. */
export interface RuleEvents {
  /**
   * The browser has accepted a new object. On a busy page, a routine bind group, layout, encoder or command buffer comes
   * only in inspected frames.
   */
  onCreate: Tracked;

  // These four come for each inspected frame, once it has ended, and hold only work that the browser accepted.
  onPass: Pass;
  onDraw: Draw;
  onDispatch: Dispatch;
  /** It comes after the frame's passes, draws and dispatches. */
  onFrame: Frame;

  onScopePush: PageScope;
  onScopePop: PageScope;
  /** The browser has answered the pop of a scope. */
  onScopeAnswer: { scope: PageScope; caught: boolean };
  /** Every failure except advice. */
  onFailure: CountedFailure;
  /** A call has passed a member that WebGPU does not read. */
  onUnknownMember: { call: Call; member: UnknownMember };
}

export type Listeners = { [Event in keyof RuleEvents]?: (subject: RuleEvents[Event]) => void };

export interface Advice {
  /** The call that the user should change. */
  call: Call;
  message: string;
  /** One sentence on what to do. */
  fix: string;
  /** Code to use. */
  snippet?: string;
  /** `info` is for what is only probably wrong. The default is `warning`. */
  severity?: 'warning' | 'info';
  /** The failure that it explains. If the user has cleared that away, the advice is dropped. */
  about?: CountedFailure;
  /** Other calls to show with it. */
  links?: Link[];
}

/** For advice that learns more after it was reported. */
export interface ReportedAdvice {
  setMessage(message: string): void;
  /** Names another problem that it is about, and shows that problem's call under `role`. */
  addProblem(role: string, problem: Readonly<Problem>): void;
}

export interface RuleContext {
  /** Repeats of the same advice at the same stack are folded into one problem. */
  report(advice: Advice): ReportedAdvice;
  /** Adds related calls to a problem that is not this rule's own. */
  addRelated(to: CountedFailure, links: Link[]): void;
  /** Runs `work` in a later task. */
  afterTask(work: () => void): void;
  /** Runs `work` once the rule's earlier background work is done. A report waits for it. */
  inBackground(work: () => Promise<void>): void;
  readonly now: Clock['now'];
  /** Every wrapped method, with how often it has been called. */
  readonly methods: readonly Readonly<Method>[];
  /** The report's entry for a scope, which all pushes from the same line share. */
  entryOf(scope: PageScope): Readonly<Scope> | null;
  /** Whether a failure is of a kind that `missingCapabilities` can ask the browser about. */
  mayLackCapabilities(failure: Failure): boolean;
  /**
   * The fewest features and limits with which the browser accepts the failed call. Null if none help, or that is not
   * known.
   */
  missingCapabilities(failure: Failure): Promise<Capabilities | null>;
}

export interface Rule {
  meta: {
    /** From the catalogue in `src/report/rules.ts`. */
    id: AdviceRule;
    /** The two cells of its row in docs/recording.md, as Markdown. */
    finds: string;
    locatedAt: string;
  };
  /** Called once for each recorder. A rule keeps its state in variables of this function. */
  create(context: RuleContext): Listeners;
}
