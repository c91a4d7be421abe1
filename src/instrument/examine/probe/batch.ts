/** The probes of a few hundred draws, which are submitted and read back together. */
import { DataView, Set } from '../../platform/builtins';
import { callNative } from '../../platform/natives';
import { orElse } from '../../platform/promises';
import { isIndexed, isIndirect, type Counts } from '../read/draw-facts';
import type { PipelineFacts } from '../read/pipeline-facts';
import { numberOf, trackedOf } from '../read/regions';
import type { Draw } from '../read/work';
import { DrawEncoder, type Surface } from './draw-encoder';
import { Gate } from './gate';
import { beginPass, BUFFER, destroy, type Encoder, type Gpu } from './gpu';
import { MOST_STEPS, type Kept } from './ladder';
import { POSITION_BYTES, PositionTargets, type Positions } from './positions';
import { positionVariant } from './position-shaders';
import { variantFor, type Variant } from './variants';

const MOST_DRAWS = 256;
/** In each of the two query sets. */
const MOST_QUERIES = MOST_DRAWS * MOST_STEPS;
const QUERY_BYTES = 8;
const INDIRECT_BYTES = 20;
/** The readback holds the positions, then the indirect arguments, then the queries. */
const ARGUMENTS_AT = MOST_DRAWS * POSITION_BYTES;
const QUERIES_AT = ARGUMENTS_AT + MOST_DRAWS * INDIRECT_BYTES;

/** What a draw's vertices turned out to be. It is known only for a draw that has failed its first step. */
export interface Geometry {
  /** Null if the browser refused our probe of them. */
  positions: Positions | null;
  /** For an indirect draw whose buffer can be copied. */
  counts: (Counts & { firstInstance: number }) | null;
}

interface Entry {
  draw: Draw;
  facts: PipelineFacts;
  surface: Surface;
  /** The query of its first step. */
  firstQuery: number;
  lateSteps: { kept: Kept; query: number }[];
}

const canCopyArguments = (draw: Draw): boolean =>
  isIndirect(draw) &&
  (numberOf(trackedOf(draw.command.args[0])?.descriptor<GPUBufferDescriptor>().usage) & BUFFER.COPY_SRC) !== 0;

export class Batch {
  readonly encoder: Encoder;
  /** For the steps that are encoded in the order of the draws. */
  readonly querySet: GPUQuerySet;
  /** Why its results cannot be used. It is known once `finished` has resolved. */
  failure: string | null = null;
  finished: Promise<void> | null = null;
  private readonly entries: Entry[] = [];
  private readonly variants = new Set<Variant>();
  private readonly queries = { early: 0, late: 0 };
  private results: DataView | null = null;
  private hasPositions = false;

  constructor(private readonly gpu: Gpu) {
    this.encoder = gpu.encoder();
    this.querySet = gpu.device.createQuerySet({ type: 'occlusion', count: MOST_QUERIES });
  }

  get isFull(): boolean {
    return this.entries.length === MOST_DRAWS;
  }

  /**
   * Encodes the steps of a draw's ladder, and gives the draw's number in this batch and the query of each step. The steps
   * that need neither depth nor stencil are left for later, when the GPU knows whether they are needed.
   */
  add(encoder: DrawEncoder, draw: Draw, facts: PipelineFacts, steps: Kept[]): { number: number; queries: number[] } {
    const entry: Entry = { draw, facts, surface: encoder.surface, firstQuery: 0, lateSteps: [] };
    // The first step is the only one that writes, so it goes last.
    const queries = [...steps].reverse().map((kept) => {
      if (kept !== steps[0] && !kept.depth && !kept.stencil && !kept.blending) {
        entry.lateSteps.push({ kept, query: this.queries.late });
        return MOST_QUERIES + this.queries.late++;
      }
      entry.firstQuery = this.queries.early++;
      encoder.step(draw, this.variantFor(entry, kept), kept, entry.firstQuery, draw.command);
      return entry.firstQuery;
    });
    return { number: this.entries.push(entry) - 1, queries: queries.reverse() };
  }

  /** Call it inside private error scopes. */
  submit(): void {
    const { gpu, encoder, querySet, entries } = this;
    const { device, tracked } = gpu;
    const size = 2 * MOST_QUERIES * QUERY_BYTES;
    const readback = device.createBuffer({ size: QUERIES_AT + size, usage: BUFFER.MAP_READ | BUFFER.COPY_DST });
    const resolved = device.createBuffer({ size, usage: BUFFER.QUERY_RESOLVE | BUFFER.COPY_SRC | BUFFER.STORAGE });
    const lateSet = device.createQuerySet({ type: 'occlusion', count: MOST_QUERIES });
    const gate = new Gate(gpu, entries);
    const ladderError = tracked.inPrivateScopes(() => {
      const { early, late } = this.queries;
      if (early > 0) encoder.resolveQuerySet(querySet, 0, early, resolved, 0);
      gate.open(encoder, resolved);
      this.encodeLateSteps(lateSet, gate);
      if (late > 0) encoder.resolveQuerySet(lateSet, 0, late, resolved, size / 2);
      encoder.copyBufferToBuffer(resolved, 0, readback, QUERIES_AT, size);
      gpu.submit(encoder);
    });
    // This is a submit of its own, so that a vertex shader which we have wrapped wrongly costs only the positions.
    const positionsError = tracked.inPrivateScopes(() => this.submitGeometry(readback, gate));
    for (const buffer of [resolved, gate.buffer]) destroy('GPUBuffer', buffer);
    for (const each of [querySet, lateSet]) destroy('GPUQuerySet', each);
    this.finished = this.read(readback, ladderError, positionsError);
  }

  /** For a batch that will not be submitted. */
  abandon(): void {
    if (!this.finished) destroy('GPUQuerySet', this.querySet);
  }

  /** Only zero against not zero means the same on every GPU. */
  passed(query: number): boolean {
    const at = QUERIES_AT + query * QUERY_BYTES;
    return (this.results!.getUint32(at) | this.results!.getUint32(at + 4)) !== 0;
  }

  geometryOf(number: number): Geometry {
    if (!this.hasPositions) return { positions: null, counts: null };
    const results = this.results!;
    const { draw } = this.entries[number]!;
    const word = (index: number): number => results.getUint32(ARGUMENTS_AT + number * INDIRECT_BYTES + 4 * index, true);
    return {
      positions: PositionTargets.read(results, MOST_DRAWS, number),
      counts: canCopyArguments(draw)
        ? { vertices: word(0), instances: word(1), firstInstance: word(isIndexed(draw) ? 4 : 3) }
        : null,
    };
  }

  private variantFor({ facts, surface }: Entry, kept: Kept): Variant {
    const variant = variantFor(this.gpu, facts, kept, surface.formats);
    this.variants.add(variant);
    return variant;
  }

  private encodeLateSteps(querySet: GPUQuerySet, gate: Gate): void {
    let encoder: DrawEncoder | undefined;
    for (const [number, entry] of this.entries.entries()) {
      for (const { kept, query } of entry.lateSteps) {
        if (encoder?.surface !== entry.surface) {
          encoder?.pass.end();
          encoder = DrawEncoder.begin(this.encoder, entry.surface, {}, querySet);
        }
        encoder.step(entry.draw, this.variantFor(entry, kept), kept, query, gate.commandFor(number));
      }
    }
    encoder?.pass.end();
  }

  private submitGeometry(readback: GPUBuffer, gate: Gate): void {
    const { gpu } = this;
    const encoder = gpu.encoder();
    const targets = new PositionTargets(gpu, MOST_DRAWS);
    let points: DrawEncoder | undefined;
    for (const [number, { draw, facts, surface }] of this.entries.entries()) {
      // One pass of the page's may write to storage that another reads, which a single pass must not do.
      if (points?.surface !== surface) {
        points?.pass.end();
        points = new DrawEncoder(beginPass(encoder, { colorAttachments: targets.attachments(!points) }), surface);
      }
      points.pass.setViewport(number, 0, 1, 1, 0, 1);
      points.pass.setScissorRect(number, 0, 1, 1);
      points.bind(draw, positionVariant(gpu, draw, facts));
      points.draw(gate.commandFor(number));
    }
    points?.pass.end();
    targets.copyTo(encoder, readback);
    for (const [number, { draw }] of this.entries.entries()) {
      if (!canCopyArguments(draw)) continue;
      const [buffer, offset] = draw.command.args as [GPUBuffer, number];
      const size = isIndexed(draw) ? INDIRECT_BYTES : INDIRECT_BYTES - 4;
      encoder.copyBufferToBuffer(buffer, offset, readback, ARGUMENTS_AT + number * INDIRECT_BYTES, size);
    }
    gpu.submit(encoder);
    targets.destroy();
  }

  private async read(
    readback: GPUBuffer,
    ladderError: Promise<GPUError | null>,
    positionsError: Promise<GPUError | null>,
  ): Promise<void> {
    const { tracked } = this.gpu;
    const mapping = callNative('GPUBuffer', 'mapAsync', readback, [BUFFER.MAP_READ]) as Promise<undefined>;
    if ((await orElse(mapping, false)) !== false && readback.mapState === 'mapped')
      this.results = new DataView((callNative('GPUBuffer', 'getMappedRange', readback) as ArrayBuffer).slice(0));
    void tracked.inPrivateScopes(() => destroy('GPUBuffer', readback));
    let error = await ladderError;
    if (error) for (const { refusal } of this.variants) error = (await refusal) ?? error;
    this.hasPositions = (await positionsError) === null;
    if (!this.results && (tracked.gone || !error))
      this.failure ??= 'The device was destroyed or lost before the answer came.';
    else if (error)
      this.failure ??= `The browser refused our copy of this draw or of one near it: ${error.message.trim().split('\n')[0]}`;
  }
}
