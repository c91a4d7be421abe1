/** "Why is nothing drawn?": decides which frames are examined, and tells those who have asked. */
import type { Examination } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Method } from '../model/method';
import type { Model } from '../model/model';
import { Array, Map, Math, Promise, Set, structuredClone } from '../platform/builtins';
import { fenced, fencedAsync } from '../platform/faults';
import type { Problems } from '../problems/problems';
import type { Entries } from '../problems/record/entries';
import { FindingRows } from './findings';
import { FirstFrames } from './first-frames';
import { countDraws, Inquiry } from './inquiry';
import type { Timing } from './read/accesses';
import { readWork } from './read/work';
import { CanvasFlow, type CanvasMiss } from './verdict/canvas-flow';

const STEP = 'examining a frame';
/** After a frame that reaches no canvas, how long we wait for one that does. A page that is loading takes longer. */
const CANVAS_WAIT_MS = { asked: 300, firstFrames: 3_000 };
/** A longer delay would make a timer fire at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** The calls that a finding can be located at, or can name. */
const needsStack = ({ owner, key, spec }: Method): boolean =>
  key === 'beginRenderPass' || (owner.startsWith('GPURender') && spec.role === 'command' && !spec.sets);

/** What has been submitted in the present frame. */
interface Frame {
  flow: CanvasFlow;
  draws: Map<TrackedDevice, { all: number; probed: number }>;
}

export class Examiner {
  /** Submits must go through `beforeSubmit`. */
  isWatching = false;
  private readonly rows: FindingRows;
  private readonly firstFrames = new FirstFrames();
  private isAutomatic = false;
  private inquiry: Inquiry | null = null;
  private readonly waiters = new Set<(examination: Examination) => void>();
  /** What `explain` still waits for: any frame that draws, or one that also reaches a canvas. */
  private wanted: 'frame' | 'canvas' | null = null;
  /** The number of a frame that was under way when it was asked for, and so is left out. */
  private halfFrame = 0;
  private frame: Frame | null = null;
  /** For each examined frame that lacks some of its answers: a promise of them, and what ends that wait. */
  private readonly unanswered = new Map<Promise<void>, () => void>();
  private endWaitForFrame: (() => void) | null = null;
  /** Whether any frame of the inquiry has reached a canvas, and if none has, why the latest did not. */
  private canvas: CanvasMiss | 'reached' | null = null;

  constructor(
    private readonly model: Model,
    private readonly entries: Entries,
    problems: Problems,
  ) {
    this.rows = new FindingRows(problems, entries);
    model.frames.onEnd(() => void (this.frame && fenced(STEP, () => this.endFrame())));
  }

  /** Call it when the settings have changed. */
  reconsider(): void {
    const { mode, explain } = this.model.settings();
    const wasAutomatic = this.isAutomatic;
    this.isAutomatic = explain && mode === 'recording';
    if (mode !== 'recording') return this.cancel();
    if (this.isAutomatic && !wasAutomatic) for (const device of this.model.devices.all()) this.noteDevice(device);
    if (!this.isAutomatic && wasAutomatic) {
      this.firstFrames.close();
      if (!this.wanted && this.inquiry?.status.state === 'waiting') this.cancel();
      this.watch();
    }
  }

  noteDevice(device: TrackedDevice): void {
    if (!this.isAutomatic || device.gone) return;
    if (!this.inquiry || ['cancelled', 'no-frame'].includes(this.inquiry.status.state)) this.begin();
    this.firstFrames.addDevice(device);
    this.watch();
  }

  /** See `Client.explain`. */
  explain(timeout: number): Promise<Examination> {
    return new Promise((resolve) => {
      const { model, waiters } = this;
      if (model.settings().mode !== 'recording' || !('GPUDevice' in globalThis))
        return resolve({ state: 'no-frame', frames: 0, draws: 0, examined: 0, invisible: 0, skipped: [] });
      if (waiters.size === 0 && this.unanswered.size === 0) {
        this.concludeCanvas();
        this.begin();
        this.wanted = 'frame';
        if (this.isInMidFrame() && !this.isWatching) this.halfFrame = model.frames.current;
        this.watch();
      }
      waiters.add(resolve);
      if (timeout < Infinity)
        model.clock.afterDelay(STEP, Math.min(timeout, LONGEST_DELAY_MS), () => this.timeOut(resolve));
    });
  }

  /** See `Client.cancelExplain`. */
  cancel(): void {
    const { inquiry } = this;
    const isUnderWay = this.waiters.size > 0 || this.unanswered.size > 0 || inquiry?.status.state === 'waiting';
    this.firstFrames.close();
    this.wanted = this.frame = this.canvas = this.endWaitForFrame = null;
    for (const end of this.unanswered.values()) end();
    this.unanswered.clear();
    inquiry?.stop();
    this.inquiry = null;
    if (inquiry && isUnderWay) this.finish(inquiry, 'cancelled');
    this.watch();
  }

  /** Call it before the record is cleared. An examination that has no frame yet goes on. */
  forget(): void {
    const isWaiting = this.inquiry?.status.state === 'waiting';
    if (!isWaiting && (this.waiters.size > 0 || this.unanswered.size > 0)) this.cancel();
    this.rows.forget();
    if (isWaiting) return;
    this.inquiry?.stop();
    this.inquiry = this.canvas = null;
    delete this.entries.store.source.examination;
  }

  /** Resolves once the frames that are being examined have their answers. It does not wait for another frame. */
  async settled(): Promise<void> {
    for (const answered of this.unanswered.keys()) await answered;
    if (!this.wanted) this.concludeCanvas();
  }

  /** Gives the function to call right after the browser's submit, with whether that has thrown. */
  beforeSubmit(submit: Call, device: TrackedDevice): ((threw: boolean) => void) | undefined {
    if (device.gone || this.halfFrame === this.model.frames.current) return undefined;
    const [buffers] = submit.args;
    if (!Array.isArray(buffers)) return undefined;
    if (buffers.length > 0) {
      const finish = fenced(STEP, () => this.examine(buffers, submit, device, ['before', 'after']));
      return finish && ((threw) => fenced(STEP, () => finish(threw)));
    }
    // The command buffers of an iterator are known only once the browser has read it.
    return (threw) => fenced(STEP, () => threw || this.examine(buffers, submit, device, ['after'])?.(false));
  }

  private examine(
    buffers: unknown[],
    submit: Call,
    device: TrackedDevice,
    timings: Timing[],
  ): ((threw: boolean) => void) | undefined {
    const work = readWork(buffers);
    const count = countDraws(work);
    const { flow, draws } = (this.frame ??= {
      flow: new CanvasFlow(),
      draws: new Map<TrackedDevice, { all: number; probed: number }>(),
    });
    const tally = draws.get(device) ?? draws.set(device, { all: 0, probed: 0 }).get(device)!;
    flow.add(work, submit);
    tally.all += count;
    const isWanted =
      tally.probed > 0 ||
      this.wanted === 'frame' ||
      (this.wanted === 'canvas' && flow.reachesCanvas) ||
      this.firstFrames.wants(device, flow.reachesCanvas);
    if (!isWanted) return undefined;
    tally.probed += count;
    const inquiry = this.inquiry ?? this.begin();
    if (count > 0) this.endWaitForFrame ??= this.expectAnswers();
    return inquiry.probe(work, submit, device, timings);
  }

  private begin(): Inquiry {
    const { store } = this.entries;
    this.inquiry?.stop();
    const inquiry = (this.inquiry = new Inquiry(this.rows, () => this.touch()));
    this.canvas = null;
    store.source.examination = inquiry.status;
    this.touch();
    return inquiry;
  }

  /** A document that has no device sends no update. */
  private touch(): void {
    const { store } = this.entries;
    if (store.record.devices.size > 0) store.touch();
  }

  /** Whether passes of the present frame have been submitted already, or were encoded without stacks. */
  private isInMidFrame(): boolean {
    const { methods, budget } = this.model;
    const wasCalled = (key: string): boolean =>
      methods.all.some((method) => method.key === key && method.calls > method.callsBeforeFrame);
    return wasCalled('beginRenderPass') && (wasCalled('submit') || budget.isSpent);
  }

  private watch(): void {
    this.isWatching = this.wanted !== null || this.firstFrames.isOpen || this.endWaitForFrame !== null;
    this.model.budget.forceStacks(this.isWatching ? needsStack : null);
  }

  /** Has `report()` wait for the present frame, until the function that this gives is called. */
  private expectAnswers(): () => void {
    let end!: () => void;
    const answered = new Promise<void>((resolve) => (end = resolve));
    this.unanswered.set(answered, end);
    this.model.pending.expect(answered);
    return () => {
      this.unanswered.delete(answered);
      end();
    };
  }

  private endFrame(): void {
    const { inquiry, endWaitForFrame, model } = this;
    const { flow, draws } = this.frame!;
    this.frame = this.endWaitForFrame = null;
    inquiry?.endFrame();
    this.firstFrames.noteFrame(draws, flow.reachesCanvas);
    if (inquiry && endWaitForFrame) {
      const miss = flow.miss();
      if (flow.reachesCanvas) inquiry.findings.noteCanvasReached();
      if (flow.reachesCanvas) this.canvas = 'reached';
      else if (this.canvas !== 'reached') this.canvas = miss ?? this.canvas;
      if (this.wanted === 'frame' || !miss) this.wanted = miss && this.wanted && 'canvas';
      if (miss) {
        const delay = this.wanted ? CANVAS_WAIT_MS.asked : CANVAS_WAIT_MS.firstFrames;
        model.clock.afterDelay(STEP, delay, () => void fencedAsync(STEP, () => this.stopWaitingForCanvas(inquiry)));
      }
      void fencedAsync(STEP, async () => {
        await inquiry.answered;
        endWaitForFrame();
        this.finishIfDone(inquiry);
      });
    }
    this.watch();
  }

  private async stopWaitingForCanvas(inquiry: Inquiry): Promise<void> {
    if (inquiry !== this.inquiry) return;
    this.wanted = null;
    this.watch();
    await this.settled();
    this.finishIfDone(inquiry);
  }

  private concludeCanvas(): void {
    const { canvas, inquiry } = this;
    if (canvas && canvas !== 'reached' && !canvas.submit.refused) inquiry?.findings.recordCanvasMiss(canvas);
    if (canvas !== 'reached') this.canvas = null;
  }

  private finishIfDone(inquiry: Inquiry): void {
    if (inquiry !== this.inquiry || this.unanswered.size > 0 || this.wanted) return;
    if (this.waiters.size > 0) this.concludeCanvas();
    if (!this.firstFrames.isOpen) inquiry.rest();
    this.finish(inquiry, 'done');
  }

  private timeOut(waiter: (examination: Examination) => void): void {
    const { inquiry, waiters } = this;
    if (inquiry?.status.state !== 'waiting' || !waiters.has(waiter)) return;
    if (waiters.size > 1) {
      waiters.delete(waiter);
      return waiter({ ...structuredClone(inquiry.status), state: 'no-frame' });
    }
    this.wanted = null;
    this.finish(inquiry, 'no-frame');
    this.watch();
  }

  private finish({ status }: Inquiry, state: Examination['state']): void {
    status.state = state;
    this.touch();
    for (const waiter of this.waiters) waiter(structuredClone(status));
    this.waiters.clear();
  }
}
