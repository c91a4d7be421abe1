/** Follows what one frame draws from texture to texture, to tell whether any of it ends up on a canvas. */
import type { Command } from '../../model/command';
import { descriptorOf } from '../../model/descriptors';
import { link, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { Map } from '../../platform/builtins';
import { destinationOf, sourceOf, storageWrittenBy } from '../read/accesses';
import type { Region } from '../read/regions';
import type { ColourAttachment, RenderPass, Work } from '../read/work';
import { madeBy } from './finding';

/** Why nothing that a frame draws is on a canvas. */
export interface CanvasMiss {
  /** The pass to change. */
  pass: RenderPass;
  cause: string;
  fix: string;
  links: Link[];
}

/** A texture holds something drawn, or else nothing. Then `loss` says what became of the drawing that it had, if any. */
type Contents = { isDrawn: true; by: RenderPass | null } | { isDrawn: false; loss?: CanvasMiss };

const nameOf = ({ label }: Tracked): string => (label ? `the texture '${label}'` : 'a texture');

function hasOneSubresource(texture: Tracked): boolean {
  const descriptor = descriptorOf(texture, 'GPUTexture');
  return descriptor?.mipLevelCount === 1 && descriptor.size.depthOrArrayLayers === 1;
}

export class CanvasFlow {
  /** A texture that is not here has what earlier frames left in it, which for a canvas is nothing. */
  private readonly contents = new Map<Tracked, Contents>();
  /** Some work is not known, and may have drawn to a canvas. */
  private isInDoubt = false;
  private lastDrawing: RenderPass | null = null;

  /** Whether, so far, something drawn may be on a canvas. */
  get reachesCanvas(): boolean {
    return this.isInDoubt || [...this.contents].some(([texture, { isDrawn }]) => isDrawn && texture.mayExpire);
  }

  add(work: Work[]): void {
    for (const each of work) {
      if (each.kind === 'unknown') this.isInDoubt = true;
      else if (each.kind === 'render') this.addPass(each);
      else if (each.kind === 'compute')
        for (const dispatch of each.dispatches) storageWrittenBy(dispatch, 'compute').forEach(this.fill);
      else this.addTransfer(each.command);
    }
  }

  /** Null if something reaches a canvas, or if nothing was drawn on a device that has one. */
  miss(): CanvasMiss | null {
    if (this.reachesCanvas || !this.lastDrawing) return null;
    for (const [texture, contents] of this.contents)
      if (texture.fromCanvas && !contents.isDrawn && contents.loss) return contents.loss;
    const pass = this.lastDrawing;
    const target = pass.colours.find((colour) => colour !== null);
    if (!target) {
      const fix = 'Draw in a pass whose colour attachment is a view of context.getCurrentTexture().';
      return { pass, cause: 'no pass that draws has a colour attachment', fix, links: [] };
    }
    const { resource } = target.resolveTarget ?? target.target;
    const links = madeBy('texture', resource);
    if (target.target.samples > 1 && !target.resolveTarget) {
      const cause = `the last pass that draws has a multisampled attachment and no resolveTarget`;
      return { pass, cause, fix: 'Set resolveTarget to a view of context.getCurrentTexture().', links };
    }
    const cause = `the last pass that draws goes to ${nameOf(resource)}, and nothing draws or copies that to the canvas afterwards`;
    const fix = 'Draw to a view of context.getCurrentTexture(), or add a pass or a copy that puts this texture there.';
    return { pass, cause, fix, links };
  }

  private readonly fill = (region: Region | null): void => {
    if (region) this.contents.set(region.resource, { isDrawn: true, by: null });
    else this.isInDoubt = true;
  };

  private contentsOf(texture: Tracked): Contents {
    return this.contents.get(texture) ?? (texture.fromCanvas ? { isDrawn: false } : { isDrawn: true, by: null });
  }

  private addTransfer(command: Command): void {
    const [source, destination] = [sourceOf(command), destinationOf(command)];
    const contents = source && this.contentsOf(source);
    if (!contents || contents.isDrawn || !destination) this.fill(destination);
    else if (contents.loss && !this.contentsOf(destination.resource).isDrawn)
      this.contents.set(destination.resource, contents);
  }

  private addPass(pass: RenderPass): void {
    const draws = pass.draws.length + pass.unknownDraws.length > 0;
    if (!pass.surface) this.isInDoubt = true;
    const keepsColourPass = pass.colours.length === 0 && this.lastDrawing?.colours.length;
    if (draws && pass.submit.target?.device?.hasCanvas && !keepsColourPass) this.lastDrawing = pass;
    for (const draw of pass.draws) storageWrittenBy(draw, 'fragment').forEach(this.fill);
    for (const colour of pass.colours) if (colour) this.addAttachment(colour, pass, draws);
  }

  private addAttachment({ target, resolveTarget, given }: ColourAttachment, pass: RenderPass, draws: boolean): void {
    const emptied = (before: Contents, cause: string, fix: string): Contents => {
      if (!before.isDrawn || !before.by) return before.isDrawn ? { isDrawn: false } : before;
      const links = before.by === pass ? [] : link('drawn in the pass begun by', before.by.command);
      return { isDrawn: false, loss: { pass, cause, fix, links } };
    };
    const set = (texture: Tracked, contents: Contents): void => {
      if (contents.isDrawn || hasOneSubresource(texture)) this.contents.set(texture, contents);
    };
    let contents = this.contentsOf(target.resource);
    if (given.loadOp === 'clear') {
      const cause = "this pass has loadOp 'clear' and draws nothing, so it wipes what an earlier pass drew";
      contents = emptied(contents, cause, "Give this pass loadOp 'load'.");
    }
    if (draws) contents = { isDrawn: true, by: pass };
    if (resolveTarget) {
      const cause = 'this pass resolves an attachment with nothing drawn in it over what an earlier pass drew';
      const replaced = emptied(
        this.contentsOf(resolveTarget.resource),
        cause,
        'Store the multisampled attachment in the earlier pass, and load it in this one.',
      );
      set(resolveTarget.resource, contents.isDrawn || contents.loss ? contents : replaced);
    }
    if (given.storeOp === 'discard')
      contents = emptied(
        contents,
        "this pass has storeOp 'discard', which throws away what was drawn",
        "Give it storeOp 'store'.",
      );
    set(target.resource, contents);
  }
}
