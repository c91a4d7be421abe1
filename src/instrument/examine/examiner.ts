/** "Why is nothing drawn?": decides which frames are examined, and tells those who have asked. */
import type { Examination } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Method } from '../model/method';
import type { Model } from '../model/model';
import { Tracked } from '../model/objects';
import { Array, Map, Math, Promise, Set, structuredClone } from '../platform/builtins';
import { fenced, fencedAsync } from '../platform/faults';
import type { Problems } from '../problems/problems';
import type { Entries } from '../problems/record/entries';
import { FindingRows } from './finding-rows';
import { FirstFrames, type DrawCounts } from './first-frames';
import { Inquiry, newStatus, STEP } from './inquiry';
import type { Timing } from './read/accesses';
import { countDraws, readWork } from './read/work';
import { CanvasFlow } from './verdict/canvas-flow';

/** After a frame that reaches no canvas, how long we wait for one that does. A page that is loading takes longer. */
const CANVAS_WAIT_MS = { asked: 300, firstFrames: 3_000 };
/** A longer delay would make a timer fire at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

type Waiter = (examination: Examination) => void;

/** The calls that a finding can be located at, or can name. */
const needsStack = ({ owner, key, spec }: Method): boolean =>
  key === 'beginRenderPass' || (owner.startsWith('GPURender') && spec.role === 'command' && !spec.sets);

const isCommandBuffer = (value: unknown): boolean => value instanceof Tracked && value.type === 'GPUCommandBuffer';

/** Whether draws of the present frame have been submitted already, or may have been encoded without stacks. */
function isInMidFrame({ methods, budget }: Model): boolean {
  const called = methods.all.filter((method) => method.calls > method.callsBeforeFrame);
  const hasDrawn = called.some(({ name }) => /^GPURenderPassEncoder\.(draw|execute)/.test(name));
  return hasDrawn && (budget.isSpent || called.some(({ key }) => key === 'submit'));
}

export class Examiner {
  /** Submits must go through `beforeSubmit`. */
  isWatching = false;
  private readonly rows: FindingRows;
  private readonly firstFrames = new FirstFrames();
  private isAutomatic = false;
  private inquiry: Inquiry | null = null;
  private readonly waiters = new Set<Waiter>();
  /** What `explain` still waits for: any frame that draws, or one that also reaches a canvas. */
  private wanted: 'frame' | 'canvas' | null = null;
  /** The number of a frame that was under way when `explain` was called, and so is not the one that it gets. */
  private halfFrame = 0;
  /** What has been submitted in the present frame. */
  private frame: { flow: CanvasFlow; draws: DrawCounts } | null = null;

  constructor(
    private readonly model: Model,
    private readonly entries: Entries,
    problems: Problems,
  ) {
    this.rows = new FindingRows(problems, entries);
    model.frames.onEnd(() => void (this.frame && fencedAsync(STEP, () => this.endFrame())));
  }

  /** Call it when the settings have changed. */
  reconsider(): void {
    const { mode, explain } = this.model.settings();
    const wasAutomatic = this.isAutomatic;
    this.isAutomatic = explain && mode === 'recording';
    if (mode !== 'recording') return this.cancel();
    if (this.isAutomatic && !wasAutomatic) for (const device of this.model.devices.all()) this.noteDevice(device);
    if (this.isAutomatic || !wasAutomatic) return;
    this.firstFrames.close();
    if (!this.wanted && this.inquiry?.status.state === 'waiting') this.abort();
    this.watch();
  }

  noteDevice(device: TrackedDevice): void {
    if (!this.isAutomatic || device.gone) return;
    if (!this.inquiry || this.inquiry.status.state === 'no-frame') this.begin();
    this.firstFrames.addDevice(device);
    this.watch();
  }

  /** See `Client.explain`. */
  explain(timeout: number): Promise<Examination> {
    return new Promise((resolve) => {
      const { model, waiters } = this;
      if (model.settings().mode !== 'recording' || !('GPUDevice' in globalThis)) return resolve(newStatus('no-frame'));
      if (waiters.size === 0 && !this.inquiry?.isBusy) {
        this.inquiry?.canvas.conclude();
        this.begin();
        this.wanted = 'frame';
        this.halfFrame = isInMidFrame(model) ? model.frames.current : 0;
        this.watch();
      }
      waiters.add(resolve);
      if (timeout < Infinity)
        model.clock.afterDelay(STEP, Math.min(timeout, LONGEST_DELAY_MS), () => this.timeOut(resolve));
    });
  }

  /** See `Client.cancelExplain`. */
  cancel(): void {
    this.firstFrames.close();
    this.abort();
  }

  /** Call it before the record is cleared. `Settings.explain` still gets the frames that it has not had. */
  forget(): void {
    this.abort();
    this.rows.forget();
    delete this.entries.store.source.examination;
  }

  /** Resolves once the frames that are being examined have their answers. It does not wait for another frame. */
  async settled(): Promise<void> {
    const { inquiry } = this;
    await inquiry?.settled();
    if (inquiry === this.inquiry && !inquiry?.isBusy) fenced(STEP, () => inquiry?.canvas.conclude());
  }

  /** Gives the function to call right after the browser's submit, with whether that has thrown. */
  beforeSubmit(submit: Call, device: TrackedDevice): ((threw: boolean) => void) | undefined {
    const [buffers] = submit.args;
    // A submit of anything else throws.
    if (device.gone || !Array.isArray(buffers) || !buffers.every(isCommandBuffer)) return undefined;
    // The command buffers of an iterator are known only once the browser has read it.
    if (buffers.length === 0)
      return (threw) => fenced(STEP, () => threw || this.examine(submit, device, ['after'])?.());
    const finish = fenced(STEP, () => this.examine(submit, device, ['before', 'after']));
    return finish && (() => fenced(STEP, finish));
  }

  private examine(submit: Call, device: TrackedDevice, timings: Timing[]): (() => void) | undefined {
    const work = readWork(submit);
    const count = countDraws(work);
    this.frame ??= { flow: new CanvasFlow(), draws: new Map() };
    const { flow, draws } = this.frame;
    const tally = draws.get(device) ?? draws.set(device, { all: 0, probed: 0 }).get(device)!;
    flow.add(work);
    tally.all += count;
    const { reachesCanvas } = flow;
    const isAsked = this.halfFrame !== submit.frame && (this.wanted === 'frame' || (this.wanted && reachesCanvas));
    if (!isAsked && !this.firstFrames.wants(device, reachesCanvas) && tally.probed === 0) return undefined;
    tally.probed += count;
    return (this.inquiry ?? this.begin()).probe(work, submit, device, timings);
  }

  private begin(): Inquiry {
    this.inquiry?.stop();
    const inquiry = new Inquiry(this.rows, {
      onProgress: () => this.touch(),
      onFrame: (answered) => this.model.pending.expect(answered),
    });
    this.entries.store.source.examination = inquiry.status;
    this.touch();
    return (this.inquiry = inquiry);
  }

  /** A document that has no device sends no update. */
  private touch(): void {
    const { store } = this.entries;
    if (store.record.devices.size > 0) store.touch();
  }

  private watch(): void {
    const { inquiry } = this;
    this.isWatching = this.wanted !== null || this.firstFrames.isOpen || inquiry?.isInFrame === true;
    this.model.budget.forceStacks(this.isWatching ? needsStack : null);
    if (!this.isWatching) inquiry?.rest();
  }

  private async endFrame(): Promise<void> {
    const { inquiry, model } = this;
    const { flow, draws } = this.frame!;
    this.frame = null;
    this.firstFrames.noteFrame(draws, flow.reachesCanvas);
    const wasExamined = inquiry?.isInFrame === true;
    const answered = inquiry?.endFrame();
    // A frame without a draw can still copy to the canvas what an earlier one drew.
    if (inquiry && (wasExamined || (flow.reachesCanvas && inquiry.status.frames > 0))) {
      inquiry.canvas.addFrame(flow);
      this.wanted &&= inquiry.canvas.isOpen ? 'canvas' : null;
      const delay = this.wanted ? CANVAS_WAIT_MS.asked : CANVAS_WAIT_MS.firstFrames;
      const giveUp = (): void => void fencedAsync(STEP, () => this.stopWaitingForCanvas(inquiry));
      if (inquiry.canvas.isOpen) model.clock.afterDelay(STEP, delay, giveUp);
    }
    this.watch();
    await answered;
    this.finishIfDone();
  }

  private async stopWaitingForCanvas(inquiry: Inquiry): Promise<void> {
    if (inquiry !== this.inquiry) return;
    this.wanted = null;
    this.watch();
    await this.settled();
    this.finishIfDone();
  }

  private finishIfDone(): void {
    const { inquiry } = this;
    if (inquiry?.status.state !== 'examining' || inquiry.isBusy || this.wanted) return;
    if (this.waiters.size > 0) inquiry.canvas.conclude();
    this.finish(inquiry, 'done');
  }

  private timeOut(waiter: Waiter): void {
    const { inquiry, waiters } = this;
    if (inquiry?.status.state !== 'waiting' || !waiters.delete(waiter)) return;
    waiter(newStatus('no-frame'));
    if (waiters.size > 0) return;
    this.wanted = null;
    this.finish(inquiry, 'no-frame');
    this.watch();
  }

  private abort(): void {
    const { inquiry } = this;
    this.wanted = this.frame = this.inquiry = null;
    inquiry?.stop();
    if (inquiry && ['waiting', 'examining'].includes(inquiry.status.state)) this.finish(inquiry, 'cancelled');
    this.watch();
  }

  private finish({ status }: Inquiry, state: Examination['state']): void {
    status.state = state;
    this.touch();
    for (const waiter of this.waiters) waiter(structuredClone(status));
    this.waiters.clear();
  }
}
