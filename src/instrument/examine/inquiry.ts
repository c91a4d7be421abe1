/** One examination, of one or more frames: its probes, its progress and its findings. */
import type { Examination } from '../../report/types';
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import { Map } from '../platform/builtins';
import { fencedAsync } from '../platform/faults';
import { Findings, type FindingRows } from './findings';
import type { Batch } from './probe/batch';
import { Gpu } from './probe/gpu';
import { WHY } from './probe/plan';
import { Scratch } from './probe/scratch';
import { SubmitProber } from './probe/submit-prober';
import type { Timing } from './read/accesses';
import { renderPassesOf, type Work } from './read/work';
import { judge } from './verdict/judge';

/** The page waits while a frame's probes are encoded, so there is a limit to them. */
const MOST_DRAWS_IN_FRAME = 20_000;

/** A bundle or a command buffer whose commands are not known counts as one draw. */
export const countDraws = (work: Work[]): number =>
  renderPassesOf(work).reduce((sum, { draws, unknownBundles }) => sum + draws.length + unknownBundles.length, 0) +
  work.filter(({ kind }) => kind === 'unknown').length;

export class Inquiry {
  readonly status: Examination = { state: 'waiting', frames: 0, draws: 0, examined: 0, invisible: 0, skipped: [] };
  readonly findings: Findings;
  /** The draws of the present frame that have been given to `probe`. */
  drawsInFrame = 0;
  /** Resolves once the submits so far have their answers. */
  answered: Promise<unknown> | undefined;
  private isStopped = false;
  private readonly gpus = new Map<TrackedDevice, Gpu>();
  private readonly scratches = new Map<TrackedDevice, Scratch>();

  constructor(
    rows: FindingRows,
    private readonly onProgress: () => void,
  ) {
    this.findings = new Findings(rows, this.status);
  }

  /** Starts on a submit, and gives the function to call right after the browser's, with whether that has thrown. */
  probe(work: Work[], submit: Call, device: TrackedDevice, timings: Timing[]): (threw: boolean) => void {
    const { status, gpus, scratches } = this;
    const draws = countDraws(work);
    const gpu = gpus.get(device) ?? gpus.set(device, new Gpu(device)).get(device)!;
    const scratch = scratches.get(device) ?? scratches.set(device, new Scratch(gpu)).get(device)!;
    const prober = new SubmitProber(gpu, scratch, work);
    if (this.drawsInFrame + draws > MOST_DRAWS_IN_FRAME) prober.skipAll(WHY.tooMany);
    else prober.start(timings);
    if (draws > 0) {
      if (this.drawsInFrame === 0) status.frames++;
      this.drawsInFrame += draws;
      status.draws += draws;
      status.state = 'examining';
      this.onProgress();
    }
    return (threw) => {
      if (threw) prober.skipAll(WHY.refused);
      prober.finish();
      const earlier = this.answered;
      this.answered = fencedAsync('examining a frame', async () => {
        await earlier;
        await device.verdictsSettled();
        await this.collect(prober, work, submit);
      });
    };
  }

  endFrame(): void {
    this.drawsInFrame = 0;
    for (const [device, scratch] of this.scratches) void device.inPrivateScopes(() => scratch.destroy());
    this.scratches.clear();
  }

  /** Lets go of the pipelines that were made for it. They are made again if it gets another frame. */
  rest(): void {
    this.gpus.clear();
  }

  /** Ignores the answers that are still to come. */
  stop(): void {
    this.isStopped = true;
    this.endFrame();
    this.rest();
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
      else findings.addExamined(probe.draw, submit, verdict);
    }
    if (this.isStopped) return;
    for (const each of work) {
      if (each.kind === 'unknown') findings.addSkipped(submit, WHY.oldCommands);
      if (each.kind === 'render') for (const call of each.unknownBundles) findings.addSkipped(call, WHY.oldBundle);
    }
    this.publish();
    for (const { finished } of all) await finished;
  }

  private publish(): void {
    this.findings.record();
    this.onProgress();
  }
}
