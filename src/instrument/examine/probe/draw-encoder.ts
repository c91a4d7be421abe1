import { Map } from '../../platform/builtins';
import type { Methods } from '../../platform/natives';
import { isIndexed } from '../read/draw-facts';
import type { Draw } from '../read/work';
import type { PassEncoder } from './gpu';
import { unpack, type Variant } from './variants';

/** Encodes the page's draws into a pass of ours, and sets only the state that differs from the previous draw's. */
export class DrawEncoder {
  private readonly inForce = new Map<string, unknown>();
  private readonly methods: Methods;

  constructor(readonly pass: PassEncoder) {
    this.methods = pass as unknown as Methods;
  }

  /** Calls a method unless it was last called, for this slot, with the very same list. */
  set(key: string, args: unknown[] | undefined, slot = 0): void {
    const name = `${key} ${slot}`;
    if (!args || this.inForce.get(name) === args) return;
    this.inForce.set(name, args);
    this.methods[key]!(...unpack(args));
  }

  /** Binds all that the draw needs with this variant of its pipeline. */
  bind(draw: Draw, variant: Variant): void {
    if (this.inForce.get('pipeline') !== variant) this.pass.setPipeline(variant.pipeline);
    this.inForce.set('pipeline', variant);
    for (const [index, args] of variant.groupsFor(draw).entries()) this.set('setBindGroup', args, index);
    for (const [slot, command] of draw.vertexBuffers.entries()) this.set('setVertexBuffer', command?.args, slot);
    if (isIndexed(draw)) this.set('setIndexBuffer', draw.indexBuffer?.args);
    for (const { args } of draw.immediates) this.methods.setImmediates!(...unpack(args));
  }

  draw({ command }: Draw): void {
    this.methods[command.method.key]!(...command.args);
  }
}
