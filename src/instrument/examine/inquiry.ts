/** One examination, of one or more frames: its probes, its progress and its findings. */
import type { Examination } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { Map, Set } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { deferred, type Deferred } from '../platform/promises';
import { CanvasFinding } from './canvas-finding';
import type { FindingRows } from './finding-rows';
import { Findings } from './findings';
import type { Batch } from './probe/batch';
import { Gpu } from './probe/gpu';
import { WHY } from './probe/plan';
import { Scratch } from './probe/scratch';
import { SubmitProber } from './probe/submit-prober';
import type { Timing } from './read/accesses';
import { countDraws, type Work } from './read/work';
import { judge } from './verdict/judge';

export const STEP = 'examining a frame';
/** The page waits while a frame's probes are encoded, so there is a limit to them. */
const MOST_DRAWS_IN_FRAME = 20_000;

export const newStatus = (state: Examination['state']): Examination => ({
  state,
  frames: 0,
  draws: 0,
  examined: 0,
  invisible: 0,
  skipped: [],
});

export interface InquiryListener {
  onProgress(): void;
  /** A frame is being examined. The promise resolves once it has its answers, or they are no longer wanted. */
  onFrame(answered: Promise<void>): void;
}

export class Inquiry {
  readonly status = newStatus('waiting');
  readonly canvas: CanvasFinding;
  private readonly findings: Findings;
  /** The present frame, once it has a draw. */
  private frame: { draws: number; answered: Deferred<void> } | null = null;
  private readonly unanswered = new Set<Deferred<void>>();
  /** Resolves once the submits so far have their answers. */
  private collected: Promise<unknown> | undefined;
  private isStopped = false;
  private readonly gpus = new Map<TrackedDevice, Gpu>();
  private readonly scratches = new Map<TrackedDevice, Scratch>();

  constructor(
    rows: FindingRows,
    private readonly listener: InquiryListener,
  ) {
    this.findings = new Findings(rows, this.status);
    this.canvas = new CanvasFinding(rows);
  }

  /** Some frame lacks answers. */
  get isBusy(): boolean {
    return this.unanswered.size > 0;
  }

  /** Draws of the present frame are being examined. */
  get isInFrame(): boolean {
    return this.frame !== null;
  }

  /** Resolves once no frame lacks answers. */
  async settled(): Promise<void> {
    for (const { promise } of this.unanswered) await promise;
  }

  /** Starts on a submit, and gives the function to call right after the browser's. */
  probe(work: Work[], submit: Call, device: TrackedDevice, timings: Timing[]): () => void {
    const { gpus, scratches } = this;
    const gpu = gpus.get(device) ?? gpus.set(device, new Gpu(device)).get(device)!;
    const scratch = scratches.get(device) ?? scratches.set(device, new Scratch(gpu)).get(device)!;
    const prober = new SubmitProber(gpu, scratch, work);
    this.addDraws(countDraws(work));
    if (this.frame && this.frame.draws > MOST_DRAWS_IN_FRAME) prober.skipAll(WHY.tooMany);
    else prober.start(timings);
    return () => {
      prober.finish();
      const earlier = this.collected;
      this.collected = fencedAsync(STEP, async () => {
        await earlier;
        await device.verdictsSettled();
        await this.collect(prober, work, submit);
      });
    };
  }

  /** Frees the frame's textures at once, and resolves when it has its answers. */
  async endFrame(): Promise<void> {
    const { frame } = this;
    this.frame = null;
    for (const [device, scratch] of this.scratches) void device.inPrivateScopes(() => scratch.destroy());
    this.scratches.clear();
    if (!frame) return;
    await this.collected;
    this.unanswered.delete(frame.answered);
    frame.answered.resolve();
  }

  /** Lets go of the pipelines that were made for it. They are made again if it gets another frame. */
  rest(): void {
    this.gpus.clear();
  }

  /** Ignores the answers that are still to come. */
  stop(): void {
    this.isStopped = true;
    void fencedAsync(STEP, () => this.endFrame());
    this.rest();
    for (const answered of this.unanswered) answered.resolve();
    this.unanswered.clear();
  }

  private addDraws(count: number): void {
    const { status } = this;
    if (count === 0) return;
    if (!this.frame) {
      this.frame = { draws: 0, answered: deferred() };
      this.unanswered.add(this.frame.answered);
      this.listener.onFrame(this.frame.answered.promise);
      status.frames++;
    }
    this.frame.draws += count;
    status.draws += count;
    status.state = 'examining';
    this.listener.onProgress();
  }

  /** Judges the draws as their batches come back, so that a large frame shows progress. */
  private async collect({ probes, batches }: SubmitProber, work: Work[], submit: Call): Promise<void> {
    const { findings } = this;
    const all = [...batches.before, ...batches.after];
    if (submit.refused) for (const batch of all) batch.failure = WHY.refused;
    let latest: Batch | null = null;
    for (const probe of probes) {
      const batch = 'batch' in probe ? probe.batch : null;
      if (batch && batch !== latest && !this.isStopped) {
        this.publish();
        for (const { finished } of all.slice(0, all.indexOf((latest = batch)) + 1)) await finished;
      }
      if (this.isStopped) return;
      const verdict = 'why' in probe ? (submit.refused ? WHY.refused : probe.why) : judge(probe);
      if (typeof verdict === 'string') findings.addSkipped(probe.draw, verdict);
      else findings.addExamined(probe.draw, verdict);
    }
    if (this.isStopped) return;
    for (const each of work) {
      if (each.kind === 'unknown') findings.addSkipped(submit, WHY.oldCommands);
      if (each.kind !== 'render') continue;
      for (const call of each.unknownDraws)
        findings.addSkipped(call, call.method.key === 'executeBundles' ? WHY.oldBundle : WHY.newCommand);
    }
    this.publish();
    // A later submit may depend on a batch that only read the page's depth.
    for (const { finished } of all) await finished;
  }

  private publish(): void {
    this.findings.publish();
    this.listener.onProgress();
  }
}
