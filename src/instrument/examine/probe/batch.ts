/** The probes of a few hundred draws, which are submitted and read back together. */
import { DataView } from '../../platform/builtins';
import { callNative } from '../../platform/natives';
import { orElse } from '../../platform/promises';
import { isIndexed, isIndirect, type Counts } from '../read/draw-facts';
import type { PipelineFacts } from '../read/pipeline-facts';
import { numberOf, trackedOf } from '../read/regions';
import type { Draw } from '../read/work';
import { DrawEncoder } from './draw-encoder';
import { beginPass, BUFFER, destroy, TEXTURE, viewOf, type Encoder, type Gpu } from './gpu';
import { MOST_STEPS } from './ladder';
import {
  NO_VALUE,
  POSITION_FORMAT,
  POSITION_TARGETS,
  positionVariant,
  readPositions,
  type Positions,
} from './positions';

const MOST_DRAWS = 256;
const QUERY_BYTES = 8;
const TEXEL_BYTES = 8;
const INDIRECT_BYTES = 20;
/** The readback holds a row for each target of the positions, then the indirect arguments, then the queries. */
const ROW_BYTES = MOST_DRAWS * TEXEL_BYTES;
const ARGUMENTS_AT = POSITION_TARGETS * ROW_BYTES;
const QUERIES_AT = ARGUMENTS_AT + MOST_DRAWS * INDIRECT_BYTES;

/** What a draw's vertices turned out to be. */
export interface Geometry {
  /** Null if the browser refused our probe of them. */
  positions: Positions | null;
  /** For an indirect draw whose buffer can be copied. */
  counts: (Counts & { firstInstance: number }) | null;
}

const canCopyArguments = (draw: Draw): boolean =>
  isIndirect(draw) &&
  (numberOf(trackedOf(draw.command.args[0])?.descriptor<GPUBufferDescriptor>().usage) & BUFFER.COPY_SRC) !== 0;

export class Batch {
  readonly encoder: Encoder;
  readonly querySet: GPUQuerySet;
  /** Why its results cannot be used. It is known once `finished` has resolved. */
  failure: string | null = null;
  finished: Promise<void> | null = null;
  private readonly draws: { draw: Draw; facts: PipelineFacts }[] = [];
  private queries = 0;
  private results: DataView | null = null;
  private hasPositions = false;

  constructor(private readonly gpu: Gpu) {
    this.encoder = gpu.encoder();
    this.querySet = gpu.device.createQuerySet({ type: 'occlusion', count: MOST_DRAWS * MOST_STEPS });
  }

  get isFull(): boolean {
    return this.draws.length === MOST_DRAWS;
  }

  /** Gives the draw's number in this batch. */
  addDraw(draw: Draw, facts: PipelineFacts): number {
    return this.draws.push({ draw, facts }) - 1;
  }

  addQuery(): number {
    return this.queries++;
  }

  /** Call it inside private error scopes. */
  submit(): void {
    const { gpu, encoder, querySet, queries } = this;
    const { device, tracked } = gpu;
    const size = queries * QUERY_BYTES;
    const readback = device.createBuffer({ size: QUERIES_AT + size, usage: BUFFER.MAP_READ | BUFFER.COPY_DST });
    const resolved = device.createBuffer({ size, usage: BUFFER.QUERY_RESOLVE | BUFFER.COPY_SRC });
    const ladderError = tracked.inPrivateScopes(() => {
      if (queries > 0) encoder.resolveQuerySet(querySet, 0, queries, resolved, 0);
      encoder.copyBufferToBuffer(resolved, 0, readback, QUERIES_AT, size);
      gpu.submit(encoder);
    });
    // This is a submit of its own, so that a vertex shader which we have wrapped wrongly costs only the positions.
    const positionsError = tracked.inPrivateScopes(() => this.submitPositions(readback));
    destroy('GPUBuffer', resolved);
    destroy('GPUQuerySet', querySet);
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
    const { draw } = this.draws[number]!;
    const word = (index: number): number => results.getUint32(ARGUMENTS_AT + number * INDIRECT_BYTES + 4 * index, true);
    return {
      positions: readPositions((target, channel) =>
        results.getUint16(target * ROW_BYTES + number * TEXEL_BYTES + 2 * channel, true),
      ),
      counts: canCopyArguments(draw)
        ? { vertices: word(0), instances: word(1), firstInstance: word(isIndexed(draw) ? 4 : 3) }
        : null,
    };
  }

  private submitPositions(readback: GPUBuffer): void {
    const { gpu } = this;
    const encoder = gpu.encoder();
    const textures: GPUTexture[] = [];
    const size = [MOST_DRAWS, 1];
    const usage = TEXTURE.RENDER_ATTACHMENT | TEXTURE.COPY_SRC;
    while (textures.length < POSITION_TARGETS)
      textures.push(gpu.device.createTexture({ size, format: POSITION_FORMAT, usage }));
    const clearValue = [NO_VALUE, NO_VALUE, NO_VALUE, NO_VALUE];
    const colorAttachments = textures.map((texture): GPURenderPassColorAttachment => ({
      view: viewOf(texture),
      clearValue,
      loadOp: 'clear',
      storeOp: 'store',
    }));
    const drawEncoder = new DrawEncoder(beginPass(encoder, { colorAttachments }));
    for (const [number, { draw, facts }] of this.draws.entries()) {
      drawEncoder.pass.setViewport(number, 0, 1, 1, 0, 1);
      drawEncoder.pass.setScissorRect(number, 0, 1, 1);
      drawEncoder.bind(draw, positionVariant(gpu, draw, facts));
      drawEncoder.draw(draw);
    }
    drawEncoder.pass.end();
    for (const [target, texture] of textures.entries())
      encoder.copyTextureToBuffer({ texture }, { buffer: readback, offset: target * ROW_BYTES }, size);
    for (const [number, { draw }] of this.draws.entries()) {
      if (!canCopyArguments(draw)) continue;
      const [buffer, offset] = draw.command.args as [GPUBuffer, number];
      encoder.copyBufferToBuffer(
        buffer,
        offset,
        readback,
        ARGUMENTS_AT + number * INDIRECT_BYTES,
        isIndexed(draw) ? 20 : 16,
      );
    }
    gpu.submit(encoder);
    for (const texture of textures) destroy('GPUTexture', texture);
  }

  private async read(
    readback: GPUBuffer,
    ladderError: Promise<GPUError | null>,
    positionsError: Promise<GPUError | null>,
  ): Promise<void> {
    const mapping = callNative('GPUBuffer', 'mapAsync', readback, [BUFFER.MAP_READ]) as Promise<undefined>;
    const isMapped = (await orElse(mapping, false)) !== false && readback.mapState === 'mapped';
    if (isMapped)
      this.results = new DataView((callNative('GPUBuffer', 'getMappedRange', readback) as ArrayBuffer).slice(0));
    void this.gpu.tracked.inPrivateScopes(() => destroy('GPUBuffer', readback));
    const error = await ladderError;
    this.hasPositions = (await positionsError) === null;
    if (error) this.failure ??= `The browser refused our copy of the draw: ${error.message.trim().split('\n')[0]}`;
    else if (!isMapped) this.failure ??= 'The device was destroyed or lost before the answer came.';
  }
}
