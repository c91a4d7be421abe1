import { DataSlice } from '../../model/snapshot';
import { Map } from '../../platform/builtins';
import type { Methods } from '../../platform/natives';
import { isIndexed, stencilReferenceOf } from '../read/draw-facts';
import type { Aspect } from '../read/pipeline-facts';
import type { Draw } from '../read/work';
import { scratchAttachment } from './depth-reader';
import { beginPass, type Encoder, type PassEncoder } from './gpu';
import type { Kept } from './ladder';
import type { Formats, Variant } from './variants';

/** The attachments of ours that stand in for those of one pass. */
export interface Surface {
  formats: Formats;
  depthStencil: GPUTextureView;
  colour: GPUTextureView | null;
  /** The arguments of a setScissorRect and a setViewport that cover all of it. */
  wholeScissor: number[];
  wholeViewport: number[];
}

/** The page's draw, or an indirect one of ours in its place. */
export interface DrawCommand {
  method: { key: string };
  args: unknown[];
}

/** Encodes the page's draws into a pass of ours, and sets only the state that differs from the previous draw's. */
export class DrawEncoder {
  /** By method and slot. */
  private readonly inForce = new Map<string, unknown[]>();
  private readonly methods: Methods;
  private variant?: Variant;

  constructor(
    readonly pass: PassEncoder,
    readonly surface: Surface,
  ) {
    this.methods = pass as unknown as Methods;
  }

  /** A pass that keeps the surface's depth and stencil, except where `clear` has a value. */
  static begin(
    encoder: Encoder,
    surface: Surface,
    clear: Partial<Record<Aspect, number>>,
    occlusionQuerySet: GPUQuerySet,
  ): DrawEncoder {
    const { colour, depthStencil, formats } = surface;
    const pass = beginPass(encoder, {
      colorAttachments: colour ? [{ view: colour, loadOp: 'clear', storeOp: 'discard' }] : [],
      depthStencilAttachment: scratchAttachment(depthStencil, formats.depthStencil, clear),
      occlusionQuerySet,
    });
    return new DrawEncoder(pass, surface);
  }

  /** Encodes one step of a draw's ladder. */
  step(draw: Draw, variant: Variant, kept: Kept, query: number, command: DrawCommand): void {
    const { pass, surface } = this;
    this.set('setViewport', draw.setViewport?.args ?? surface.wholeViewport);
    this.set('setScissorRect', kept.scissor ? draw.setScissorRect!.args : surface.wholeScissor);
    if (surface.formats.depthStencil.includes('stencil')) pass.setStencilReference(stencilReferenceOf(draw));
    this.bind(draw, variant);
    pass.beginOcclusionQuery(query);
    this.draw(command);
    pass.endOcclusionQuery();
  }

  /** Binds all that the draw needs with this variant of its pipeline. */
  bind(draw: Draw, variant: Variant): void {
    if (this.variant !== variant) this.pass.setPipeline((this.variant = variant).pipeline);
    variant.groupsFor(draw).forEach((args, index) => this.set('setBindGroup', args, index));
    draw.vertexBuffers.forEach((command, slot) => this.set('setVertexBuffer', command?.args, slot));
    if (isIndexed(draw)) this.set('setIndexBuffer', draw.indexBuffer?.args);
    for (const { args } of draw.immediates) this.methods.setImmediates!(...DataSlice.unpack(args));
  }

  draw({ method, args }: DrawCommand): void {
    this.methods[method.key]!(...args);
  }

  /** Calls a method unless it was last called, for this slot, with the very same list. */
  private set(key: string, args: unknown[] | undefined, slot = 0): void {
    const slots = this.inForce.get(key) ?? this.inForce.set(key, []).get(key)!;
    if (!args || slots[slot] === args) return;
    slots[slot] = args;
    this.methods[key]!(...DataSlice.unpack(args));
  }
}
