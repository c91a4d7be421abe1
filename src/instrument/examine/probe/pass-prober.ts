/** Encodes the probes of one render pass, on attachments of ours. */
import type { Timing } from '../read/accesses';
import { isEmpty } from '../read/draw-facts';
import { ASPECTS, type Aspect } from '../read/pipeline-facts';
import type { Draw, RenderPass } from '../read/work';
import type { Batch } from './batch';
import { BITS_FORMAT, DepthReader } from './depth-reader';
import { DrawEncoder, type Surface } from './draw-encoder';
import type { Gpu } from './gpu';
import { doubtAbout, ladderOf, type StepName, type Unknowns } from './ladder';
import { WHY, type DrawPlan, type PassPlan, type Probable } from './plan';
import { keyOf, newHistory, type DepthStencil, type History, type Scratch } from './scratch';

/** A draw whose answer is in a batch, or follows from its numbers if it has no batch. */
export interface Probe extends Probable {
  draw: Draw;
  unknowns: Unknowns;
  /** The depth and the stencil as the draw met them. */
  met: Partial<Record<Aspect, History>>;
  batch: Batch | null;
  /** Its number in the batch. */
  number: number;
  /** In the order of the ladder. */
  queries: { name: StepName; query: number }[];
}

export interface Skipped {
  draw: Draw;
  why: string;
}

/** A pass without a depth attachment gets one of this format, since a pass needs some attachment. */
const SMALLEST_FORMAT = 'depth16unorm';

/** Null if there is no room for its textures. */
function surfaceFor(scratch: Scratch, pass: RenderPass, plan: PassPlan): Surface | null {
  const like = pass.surface!;
  const needsColour = plan.draws.some(({ facts }) => facts?.alphaToCoverage);
  const formats = {
    depthStencil: pass.depthStencil?.target.format ?? SMALLEST_FORMAT,
    colour: needsColour ? (pass.colours[0]?.target.format ?? null) : null,
  };
  const depthStencil = scratch.view(pass.depthStencil ? keyOf(like) : 'unused', formats.depthStencil, like);
  const colour = formats.colour && scratch.view('unused', formats.colour, like);
  if (!depthStencil || (formats.colour && !colour)) return null;
  const wholeScissor = [0, 0, like.width, like.height];
  return { formats, depthStencil, colour, wholeScissor, wholeViewport: [...wholeScissor, 0, 1] };
}

export class PassProber {
  private readonly surface: Surface | null;
  private open: { batch: Batch; encoder: DrawEncoder } | null = null;

  constructor(
    private readonly gpu: Gpu,
    private readonly scratch: Scratch,
    private readonly pass: RenderPass,
    private readonly plan: PassPlan,
    private readonly state: DepthStencil | null,
    /** Gives the batch to add to, which is a new one if the last is full. */
    private readonly batchWithRoom: (timing: Timing) => Batch,
  ) {
    this.surface = surfaceFor(scratch, pass, plan);
  }

  probeDraws(): (Probe | Skipped)[] {
    const { pass, plan, surface } = this;
    if (surface) for (const aspect of ASPECTS) this.load(aspect, surface);
    const probes = pass.draws.map((draw, index) => {
      const planned = plan.draws[index]!;
      return this.probe(draw, surface ? planned : { facts: planned.facts, why: WHY.memory });
    });
    this.open?.encoder.pass.end();
    return probes;
  }

  /** Takes an aspect from the page's attachment, if the draws need it and the frame so far has not told us its values. */
  private load(aspect: Aspect, surface: Surface): void {
    const { state, plan, pass, scratch } = this;
    if (!state || state[aspect] || !plan.draws.some(({ facts }) => facts?.tests[aspect] || facts?.writes[aspect]))
      return;
    const history = newHistory(pass, 'loaded');
    if (!plan.attachmentTiming) return void (state[aspect] = { ...history, unknown: WHY.loaded });
    const [first, second] = ['bits', 'next bits'].map((name) => scratch.view(name, BITS_FORMAT, state.target));
    if (!first || !second) return void (state[aspect] = { ...history, unknown: WHY.memory });
    const batch = this.batchWithRoom(plan.attachmentTiming);
    const from = pass.depthStencil!.given.view;
    new DepthReader(this.gpu, batch.encoder, state.target, from, surface.depthStencil, [first, second]).copy(aspect);
    state[aspect] = { ...history, batches: [batch] };
  }

  private probe(draw: Draw, plan: DrawPlan): Probe | Skipped {
    if ('why' in plan) {
      this.noteWrites(draw, plan, null);
      return { draw, why: plan.why };
    }
    const { facts, blending } = plan;
    if (isEmpty(draw, facts)) return { ...plan, draw, unknowns: {}, met: {}, batch: null, number: 0, queries: [] };
    const { batch, encoder } = this.passWithRoom();
    const { depth, stencil } = this.state ?? {};
    const unknowns = { fragment: plan.fragment, depth: depth?.unknown, stencil: stencil?.unknown };
    const steps = ladderOf(draw, facts, blending, unknowns);
    const added = batch.add(
      encoder,
      draw,
      facts,
      steps.map(({ kept }) => kept),
    );
    this.noteWrites(draw, plan, doubtAbout(facts, unknowns) ? null : batch);
    const queries = steps.map(({ name }, at) => ({ name, query: added.queries[at]! }));
    return { ...plan, draw, unknowns, met: { depth, stencil }, batch, number: added.number, queries };
  }

  /** `batch` is the one that has made the draw's writes again, or null if none could. */
  private noteWrites(draw: Draw, { facts }: DrawPlan, batch: Batch | null): void {
    const { state, pass } = this;
    for (const aspect of ASPECTS) {
      if (!state || pass.depthStencil!.given[`${aspect}ReadOnly`] || facts?.writes[aspect] === false) continue;
      const before = state[aspect] ?? newHistory(pass, 'loaded');
      // What it writes to one aspect depends on its test of the other.
      const sources = [before, state.depth, state.stencil].flatMap((history) => history?.batches ?? []);
      const batches = batch ? [...sources, batch].filter((each, at, all) => all.indexOf(each) === at) : before.batches;
      const unknown = before.unknown ?? (batch ? undefined : WHY.earlierDraw);
      state[aspect] = { ...before, writers: before.writers + 1, lastWriter: draw, batches, unknown };
    }
  }

  private passWithRoom(): NonNullable<PassProber['open']> {
    if (this.open && !this.open.batch.isFull) return this.open;
    this.open?.encoder.pass.end();
    const { state } = this;
    const batch = this.batchWithRoom(this.plan.timing);
    const clear: Partial<Record<Aspect, number>> = {};
    for (const aspect of ASPECTS) {
      const history = state?.[aspect];
      if (!history || history.batches.length > 0) continue;
      clear[aspect] = history.value;
      state[aspect] = { ...history, batches: [batch] };
    }
    return (this.open = { batch, encoder: DrawEncoder.begin(batch.encoder, this.surface!, clear, batch.querySet) });
  }
}
