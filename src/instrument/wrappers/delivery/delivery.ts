import type { Mode } from '../../../report/types';
import { LateQuestions } from '../../diagnose/late-questions';
import type { TrackedDevice } from '../../model/device';
import { failureOf, filterOf, type Failure } from '../../model/failure';
import type { Model } from '../../model/model';
import type { PageScope } from '../../model/page-scope';
import { WeakMap } from '../../platform/builtins';
import { stamp } from '../../platform/clock';
import { fenced } from '../../platform/faults';
import { perObject } from '../../platform/per-object';
import type { Deferred } from '../../platform/promises';
import type { Entries } from '../../problems/record/entries';
import type { Rows } from '../../problems/rows';
import type { UnguardedErrors } from '../../problems/unguarded-errors';
import { ConsoleWarnings } from './console';
import { Replies } from './replies';
import { UncapturedEvents } from './uncaptured';

/** What is on its way between one device and the page. */
export interface Channel {
  replies: Replies;
  events: UncapturedEvents;
  lateQuestions: LateQuestions;
  /** What the page gets for `device.lost`. */
  lost: Deferred<GPUDeviceLostInfo> | null;
}

function openChannel(device: TrackedDevice, warnings: ConsoleWarnings): Channel {
  const replies = new Replies((time) => device.verdicts.owes(time));
  device.verdicts.onSettled = () => replies.release();
  const events = new UncapturedEvents(device.native, replies, warnings);
  return { replies, events, lateQuestions: new LateQuestions(device), lost: null };
}

interface Caught {
  error: GPUError;
  failure: Failure;
}

/**
 * Our scopes catch errors that the page should get. This gives them to the page the way the browser would have: to its
 * innermost scope with that filter, or else as an `uncapturederror` event. The page's scopes stay open in the browser
 * as well, where they catch the errors of calls that we put no scope around.
 */
export class Delivery {
  readonly channelOf = perObject((device: TrackedDevice) =>
    openChannel(device, new ConsoleWarnings(this.model, this.rows)),
  );
  /** The first error that was handed on to each of the page's scopes, which is the one that its pop gives. */
  private readonly firstCaught = new WeakMap<PageScope, Caught>();

  constructor(
    private readonly model: Model,
    private readonly entries: Entries,
    private readonly rows: Rows,
    private readonly unguarded: UnguardedErrors,
  ) {}

  /** Call it before the page gets the device, so that our listener is the first. */
  listenTo(device: TrackedDevice): void {
    this.channelOf(device);
    device.native.addEventListener('uncapturederror', (event) => {
      // Those that we dispatch ourselves, and any that the page makes up, are not trusted.
      if (event.isTrusted) fenced('recording an uncaptured error', () => this.hearUncaptured(device, event));
    });
  }

  /** Gives the page an error that a scope of ours caught. */
  handOn(error: GPUError, failure: Failure): void {
    if (failure.scope) return this.keepIfFirst(failure.scope, { error, failure });
    this.channelOf(failure.device!).events.send(error, failure);
    this.countUncaptured();
  }

  /** Call it just before the device is destroyed. */
  noteDestroy(device: TrackedDevice): void {
    const { lateQuestions, events } = this.channelOf(device);
    lateQuestions.askNow(true);
    events.noteDestroy();
  }

  /**
   * Call it just before the device is destroyed to simulate a loss. That unmaps its buffers, as a real loss does not. So
   * the page is told at once, before its next frame can write to one of them.
   */
  noteSimulatedLoss(device: TrackedDevice, info: GPUDeviceLostInfo): void {
    this.noteDestroy(device);
    this.channelOf(device).lost?.resolve(info);
  }

  /** Whether an error has been handed on to this scope. */
  hasErrorFor(scope: PageScope): boolean {
    return this.firstCaught.has(scope);
  }

  /**
   * What the page's popErrorScope resolves to. `native` is what the browser's own scope caught, and `isVoid` that the
   * device was gone.
   */
  answerOf(scope: PageScope, native: GPUError | null, isVoid: boolean): GPUError | null {
    const { mode } = this.model.settings();
    const direct = native && { error: native, failure: this.recordUnguarded(scope.device, native, scope, mode) };
    const given = (isVoid ? null : this.firstCaught.get(scope)) ?? direct;
    this.firstCaught.delete(scope);
    if (!given) return null;
    this.rows.whenCounted(given.failure, (row) => {
      const entry = this.entries.scopes.entryOf(scope);
      if (!row || !this.rows.isInRecord(row)) return;
      const { problem } = row;
      problem.delivered++;
      this.entries.store.put('problems', problem);
      if (entry && !entry.given.includes(problem.id)) entry.given.push(problem.id);
    });
    return given.error;
  }

  /**
   * For when recording starts after a time in `mode`. The errors from before must stay ahead of those that we are going
   * to hand on. So we pop the page's open scopes to take what they have caught, push them again, and let the events
   * that are under way go first.
   */
  takeOver(device: TrackedDevice, mode: Mode): void {
    if (device.gone) return;
    const open: PageScope[] = [];
    for (let scope = device.innermostScope; scope; scope = scope.parent) open.push(scope);
    for (const scope of open) {
      device.verdicts.add([device.pop()], stamp(), (error) => {
        if (error) this.keepIfFirst(scope, { error, failure: this.recordUnguarded(device, error, scope, mode) });
      });
    }
    for (const { filter } of open.reverse()) device.push(filter);
    device.verdicts.add([device.eventsSent()], stamp(), () => {});
  }

  private keepIfFirst(scope: PageScope, caught: Caught): void {
    if (!this.firstCaught.has(scope)) this.firstCaught.set(scope, caught);
  }

  /**
   * For an event of the browser's own. It is kept from the page if it is a repeat that the browser would not send, or
   * must wait its turn.
   */
  private hearUncaptured(device: TrackedDevice, event: GPUUncapturedErrorEvent): void {
    const { error } = event;
    const { mode } = this.model.settings();
    const { events } = this.channelOf(device);
    const isFirst = events.isFirst(error);
    // Recording has just ended, and the errors of its last calls must reach the page before this one.
    const overtakes = mode !== 'recording' && device.verdicts.owes();
    if (overtakes || !isFirst || events.holdIfEarly(error)) {
      event.stopImmediatePropagation();
      event.preventDefault();
    }
    const { time } = this.recordUnguarded(device, error, null, mode);
    if (overtakes && isFirst) device.verdicts.add([], time, () => events.sendAgain(error, time));
  }

  /** For an error that the browser gave directly to the page, because we had no scope around its call. */
  private recordUnguarded(device: TrackedDevice, error: GPUError, scope: PageScope | null, mode: Mode): Failure {
    const failure = failureOf(filterOf(error), error.message, null, device);
    failure.scope = scope;
    device.lastUnguardedError = failure.time;
    if (!scope) this.countUncaptured();
    this.unguarded.record(failure, scope && !scope.pushed ? 'idle' : mode);
    return failure;
  }

  private countUncaptured(): void {
    this.entries.store.source.uncaptured++;
    this.entries.store.touch();
  }
}
