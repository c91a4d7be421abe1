/** Encodes the probes of one render pass, on attachments of ours. */
import { isEmpty, stencilReferenceOf } from '../read/draw-facts';
import { ASPECTS, hasAspect, type Aspect } from '../read/pipeline-facts';
import type { Draw, RenderPass } from '../read/work';
import type { Batch } from './batch';
import { BITS_FORMAT, DepthReader, scratchAttachment } from './depth-reader';
import { DrawEncoder } from './draw-encoder';
import { beginPass, type Gpu } from './gpu';
import { doubtAbout, ladderOf, type StepName, type Unknowns } from './ladder';
import { WHY, type DrawPlan, type PassPlan, type Probable } from './plan';
import { keyOf, type DepthStencil, type History, type Scratch } from './scratch';
import { variantFor, type Formats } from './variants';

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

export class PassProber {
  private readonly formats: Formats;
  private readonly view: GPUTextureView | null;
  private readonly colourView: GPUTextureView | null;
  private readonly wholeTarget: number[];
  private readonly wholeViewport: number[];
  private open: { batch: Batch; encoder: DrawEncoder } | null = null;

  constructor(
    private readonly gpu: Gpu,
    private readonly scratch: Scratch,
    private readonly pass: RenderPass,
    private readonly plan: PassPlan,
    private readonly state: DepthStencil | null,
    /** Gives the batch to add to, which is a new one if the last is full. */
    private readonly batchWithRoom: () => Batch,
  ) {
    const surface = pass.surface!;
    const needsColour = plan.draws.some(({ facts }) => facts?.alphaToCoverage);
    const colour = needsColour ? (pass.colours[0]?.target.format ?? null) : null;
    this.formats = { depthStencil: state?.target.format ?? SMALLEST_FORMAT, colour };
    this.view = scratch.view(state ? keyOf(state.target) : 'unused', this.formats.depthStencil, surface);
    this.colourView = colour && scratch.view('unused', colour, surface);
    this.wholeTarget = [0, 0, surface.width, surface.height];
    this.wholeViewport = [...this.wholeTarget, 0, 1];
  }

  probeDraws(): (Probe | Skipped)[] {
    const { pass, plan } = this;
    const hasRoom = this.view && (this.colourView || !this.formats.colour);
    if (hasRoom) for (const aspect of ASPECTS) this.load(aspect);
    const probes = pass.draws.map((draw, index) => {
      const planned = plan.draws[index]!;
      return this.probe(draw, hasRoom ? planned : { facts: planned.facts, why: WHY.memory });
    });
    this.open?.encoder.pass.end();
    return probes;
  }

  /** Takes an aspect from the page's attachment, if the draws need it and the frame so far has not told us its values. */
  private load(aspect: Aspect): void {
    const { state, plan, pass, scratch } = this;
    if (!state || state[aspect] || !plan.draws.some(({ facts }) => facts?.tests[aspect] || facts?.writes[aspect]))
      return;
    const history: History = { origin: pass, start: 'loaded', value: 0, writers: 0, batches: [] };
    if (!plan.canReadAttachment) return void (state[aspect] = { ...history, unknown: WHY.loaded });
    const [first, second] = ['bits', 'next bits'].map((name) => scratch.view(name, BITS_FORMAT, state.target));
    if (!first || !second) return void (state[aspect] = { ...history, unknown: WHY.memory });
    const batch = this.batchWithRoom();
    const from = pass.depthStencil!.given.view;
    new DepthReader(this.gpu, batch.encoder, state.target, from, this.view!, [first, second]).copy(aspect);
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
    const steps = ladderOf(draw, facts, blending, unknowns).map((step) => ({ ...step, query: batch.addQuery() }));
    encoder.set('setViewport', draw.setViewport?.args ?? this.wholeViewport);
    if (hasAspect(this.formats.depthStencil, 'stencil')) encoder.pass.setStencilReference(stencilReferenceOf(draw));
    // The first step is the only one that writes, so it goes last.
    for (const { kept, query } of [...steps].reverse()) {
      encoder.set('setScissorRect', kept.scissor ? draw.setScissorRect!.args : this.wholeTarget);
      encoder.bind(draw, variantFor(this.gpu, facts, kept, this.formats));
      encoder.pass.beginOcclusionQuery(query);
      encoder.draw(draw);
      encoder.pass.endOcclusionQuery();
    }
    this.noteWrites(draw, plan, doubtAbout(facts, unknowns) ? null : batch);
    const queries = steps.map(({ name, query }) => ({ name, query }));
    return { ...plan, draw, unknowns, met: { depth, stencil }, batch, number: batch.addDraw(draw, facts), queries };
  }

  /** `batch` is the one that has made the draw's writes again, or null if none could. */
  private noteWrites(draw: Draw, { facts }: DrawPlan, batch: Batch | null): void {
    const { state, pass } = this;
    for (const aspect of ASPECTS) {
      if (!state || pass.depthStencil!.given[`${aspect}ReadOnly`] || facts?.writes[aspect] === false) continue;
      const before = state[aspect] ?? { origin: pass, start: 'loaded', value: 0, writers: 0, batches: [] };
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
    const { state, colourView } = this;
    const batch = this.batchWithRoom();
    const clear: Partial<Record<Aspect, number>> = state ? {} : { depth: 0 };
    for (const aspect of ASPECTS) {
      const history = state?.[aspect];
      if (!history || history.batches.length > 0) continue;
      clear[aspect] = history.value;
      state[aspect] = { ...history, batches: [batch] };
    }
    const pass = beginPass(batch.encoder, {
      colorAttachments: colourView ? [{ view: colourView, loadOp: 'clear', storeOp: 'discard' }] : [],
      depthStencilAttachment: scratchAttachment(this.view!, this.formats.depthStencil, clear),
      occlusionQuerySet: batch.querySet,
    });
    return (this.open = { batch, encoder: new DrawEncoder(pass) });
  }
}
