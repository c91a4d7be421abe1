/**
 * Probes the draws of one submit. All of it is encoded within the page's call, since the page may change or destroy any of
 * its resources as soon as that returns.
 */
import { fault } from '../../platform/faults';
import { CannotAsk } from '../../platform/natives';
import { destinationOf, Writes, type Timing } from '../read/accesses';
import { ASPECTS, factsOf, hasAspect } from '../read/pipeline-facts';
import { numberOf } from '../read/regions';
import { renderPassesOf, type RenderPass, type Work } from '../read/work';
import { Batch } from './batch';
import type { Gpu } from './gpu';
import { PassProber, type Probe, type Skipped } from './pass-prober';
import { planPass, WHY } from './plan';
import { newHistory, type DepthStencil, type Scratch } from './scratch';

export class SubmitProber {
  /** One for each draw, in order. */
  probes: (Probe | Skipped)[] = [];
  readonly batches: Record<Timing, Batch[]> = { before: [], after: [] };

  constructor(
    private readonly gpu: Gpu,
    private readonly scratch: Scratch,
    private readonly work: Work[],
  ) {}

  /** Encodes all probes, and submits those that go before the page's submit. `timings` are those still possible. */
  start(timings: Timing[]): void {
    this.attempt(() => {
      const writes = new Writes(this.work);
      for (const [position, each] of this.work.entries()) {
        if (each.kind === 'render') this.probePass(each, position, writes, timings);
        else if (each.kind === 'unknown') this.scratch.forget();
        else if (each.kind === 'transfer') this.scratch.forget(destinationOf(each.command)?.resource);
      }
      for (const batch of this.batches.before) batch.submit();
    });
  }

  /** Call it right after the page's submit. */
  finish(): void {
    this.attempt(() => {
      for (const batch of this.batches.after) batch.submit();
      this.scratch.endSubmit();
    });
  }

  /** Gives up on all of its draws. Later submits must then read depth and stencil from the page's attachments. */
  skipAll(why: string): void {
    this.probes = renderPassesOf(this.work).flatMap(({ draws }) => draws.map((draw) => ({ draw, why })));
    for (const batch of [...this.batches.before.splice(0), ...this.batches.after.splice(0)]) batch.abandon();
    this.scratch.forget();
  }

  private attempt(work: () => void): void {
    void this.gpu.tracked.inPrivateScopes(() => {
      try {
        work();
      } catch (error) {
        if (!(error instanceof CannotAsk)) fault('examining a frame', error);
        this.skipAll(WHY.notEncoded);
      }
    });
  }

  private probePass(pass: RenderPass, position: number, writes: Writes, timings: Timing[]): void {
    const { gpu, scratch, probes } = this;
    if (!pass.surface) {
      for (const draw of pass.draws) probes.push({ draw, why: WHY.oldAttachment });
      return scratch.forget();
    }
    const state = pass.depthStencil && scratch.depthStencilOf(pass.depthStencil.target);
    if (state) this.beginPass(pass, state);
    if (pass.draws.length > 0) {
      const needsAttachment = ASPECTS.some(
        (aspect) => !state?.[aspect] && pass.draws.some(({ pipeline }) => pipeline && factsOf(pipeline)?.tests[aspect]),
      );
      const plan = planPass(pass, position, writes, state?.isUsedAfter ? ['after'] : timings, needsAttachment);
      if (state && plan.timing === 'after') state.isUsedAfter = true;
      const prober = new PassProber(gpu, scratch, pass, plan, state, (timing) => this.batchWithRoom(timing));
      for (const probe of prober.probeDraws()) probes.push(probe);
    }
    for (const aspect of ASPECTS)
      if (state && pass.depthStencil!.given[`${aspect}StoreOp`] === 'discard')
        state[aspect] = newHistory(pass, 'discarded');
  }

  private beginPass(pass: RenderPass, state: DepthStencil): void {
    const { given, target } = pass.depthStencil!;
    for (const aspect of ASPECTS.filter((each) => hasAspect(target.format, each))) {
      if (given[`${aspect}LoadOp`] === 'clear')
        state[aspect] = newHistory(pass, 'cleared', numberOf(given[`${aspect}ClearValue`]));
      // A bundle whose commands are not known may write anything, at any point of the pass.
      if (pass.unknownDraws.length > 0 && !given[`${aspect}ReadOnly`])
        state[aspect] = { ...newHistory(pass, 'loaded'), unknown: WHY.earlierDraw };
    }
  }

  private batchWithRoom(timing: Timing): Batch {
    const batches = this.batches[timing];
    if (batches.at(-1)?.isFull !== false) batches.push(new Batch(this.gpu));
    return batches.at(-1)!;
  }
}
