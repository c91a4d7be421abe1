/** What a rule is, what it can hear of, and what it can do. This is the only file of the engine that a rule imports. */
import type { AdviceRule, Occurrence, Problem, Scope, TypeLayout } from '../../../report/types';
import type { BoundData } from '../../contents/bound-data';
import type { Rewrite } from '../../contents/buffer-write';
import type { BufferUse, TextureUse, Use } from '../../contents/uses';
import type { Call } from '../../model/call';
import type { Capabilities } from '../../model/device';
import type { Declaration, Failure, Link } from '../../model/failure';
import type { Method } from '../../model/method';
import type { Tracked } from '../../model/objects';
import type { PageScope } from '../../model/page-scope';
import type { Dispatch, Draw, Pass } from '../../model/passes';
import type { UnknownMember } from '../../model/snapshot';
import type { Frame } from '../../model/timeline';
import type { Clock } from '../../platform/clock';
import type { Program } from '../../shaders/programs';

/** A failure, and the problem of the report that it has been counted in. */
export interface CountedFailure {
  failure: Failure;
  problem: Readonly<Problem>;
}

/** Each event, with what its listener is given. */
export interface RuleEvents {
  /**
   * The browser has accepted a new object. On a busy page, a routine bind group, layout, encoder or command buffer does not
   * come.
   */
  onCreate: Tracked;
  /** For every frame that has any: the buffers, textures, modules and pipelines that outlive it, and the older resources that it destroyed. */
  onTurnover: { frame: number; made: Tracked[]; destroyed: Tracked[] };

  // These come for each inspected frame once it has ended, in the queue's order, and only for what the browser accepted.
  onPass: Pass;
  onDraw: Draw;
  onDispatch: Dispatch;
  /** They follow the pass, draw or dispatch that they belong to. `contentsOf(use.buffer)` is what it finds there. */
  onBufferUse: BufferUse;
  onTextureUse: TextureUse;
  /** A shader's variable is bound to data of the page's that it has not been bound to before. */
  onData: BoundData;
  onRewrite: Rewrite;
  /** A mapAsync. */
  onMap: Call;
  /** A command buffer has outlived its frame without being submitted. */
  onUnsubmitted: { finish: Call; uses: Use[] };
  /** It comes last. */
  onFrame: Frame;
  /** Work may go unseen from here on, or the page has come to rest. A rule forgets what it has concluded from earlier work. */
  onGap: null;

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

  // The rest is for rules that look at frames. Their advice is folded by its stack, severity and topic, whatever its message.
  /** Tells apart different mistakes on one line, such as by a member's name. */
  topic?: string;
  /** The WGSL to show with it. */
  declarations?: Declaration[];
  /** Called only if the table is going to be shown. */
  layout?: () => TypeLayout;
  /** How "Pause here" recognises the call. By default, its stack and its arguments must be the same. */
  pause?: Occurrence['accepted'];
  /**
   * For advice that the page may yet prove wrong. It waits for two seconds or until a report is asked for, and is dropped if
   * this is true by then, or the device has had an error.
   */
  unless?: () => boolean;
  /** What it says instead, as `info`, if `unless` comes true after it was reported. */
  onceCured?: string;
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
  /** What a pipeline's shaders use. Null where that is not known. */
  programOf(pipeline: Tracked | undefined): Program | null;
  /** When a command was encoded, as a time that can be compared with those of writes and submits. NaN if not known. */
  encodedAt(command: Call): number;
  /** Whether every call since an object's creation has been recorded. */
  wasAlwaysRecorded(object: Tracked): boolean;
  /** Whether all work since an object's creation has been shown to the rules. */
  wasAlwaysInspected(object: Tracked): boolean;
  /** Has a frame inspected as soon as the limits allow. */
  inspectSoon(): void;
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
    /** The two cells of its row in docs/rules.md, as Markdown. */
    finds: string;
    locatedAt: string;
  };
  /** Called once for each recorder. A rule keeps its state in variables of this function. */
  create(context: RuleContext): Listeners;
}
